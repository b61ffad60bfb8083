// A compiled expression, as `src/expression/program.ts` lays it out, and its value at one point.
//
// Operands are slots of the program's own frame: the variables, then the constants, then the registers. A slot is
// named by its distance in bytes from the start of the program. Nothing calls out, so one frame is enough.
import { getDouble, getInt, VECTOR_BYTES } from "../kernel/memory";
import { applyOperation, Operation } from "./operations";

/** A slot holds its value twice, so that the block evaluator can load a constant like any other operand. */
export const SLOT_BYTES = VECTOR_BYTES;

/** Where each part starts, in bytes from the start of the program. The instructions follow this header. */
@unmanaged
export class Program {
  /** The slot of each result. */
  results: usize;
  variables: usize;
  constants: usize;
  registers: usize;
  resultCount: i32;
}

@unmanaged
export class Instruction {
  operation: i32;
  target: usize;
  a: usize;
  b: usize;
  c: usize;
}

/** Runs the program on the variables in its frame, and returns the first result. */
export function runExpression(program: usize): f64 {
  const end = program + changetype<Program>(program).results;
  for (let at = program + offsetof<Program>(); at < end; at += offsetof<Instruction>()) {
    const instruction = changetype<Instruction>(at);
    const operation = instruction.operation;
    const a = load<f64>(program + instruction.a);
    const b = load<f64>(program + instruction.b);
    let value: f64;
    // Most instructions are one of these, and a call would cost more than they do.
    if (operation == Operation.Multiply) value = a * b;
    else if (operation == Operation.Add) value = a + b;
    else if (operation == Operation.Subtract) value = a - b;
    else value = applyOperation(operation, a, b, load<f64>(program + instruction.c));
    store<f64>(program + instruction.target, value);
  }
  return expressionResult(program, 0);
}

/** Result `index` of the last run. */
export function expressionResult(program: usize, index: i32): f64 {
  return load<f64>(program + usize(getInt(program + changetype<Program>(program).results, index)));
}

/** Sets a variable for `runExpression`. It keeps its value until the scope ends or it is set again. */
function setExpressionVariable(program: usize, index: i32, value: f64): void {
  store<f64>(program + changetype<Program>(program).variables + usize(index) * SLOT_BYTES, value);
}

/** The first result, with the first variable at `x`. */
export function expressionAt(program: usize, x: f64): f64 {
  setExpressionVariable(program, 0, x);
  return runExpression(program);
}

/** The first result, with the variables read from the doubles at `point`. */
export function expressionAtPoint(program: usize, point: usize): f64 {
  const header = changetype<Program>(program);
  const count = i32((header.constants - header.variables) / SLOT_BYTES);
  for (let index = 0; index < count; index++) setExpressionVariable(program, index, getDouble(point, index));
  return runExpression(program);
}
