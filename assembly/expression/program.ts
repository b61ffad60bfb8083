// A compiled expression, as `src/expression/program.ts` lays it out, and its value at one point.
//
// Operands are doubles of the program's own frame: the variables, then the constants, then the registers. Each is
// named by its distance in bytes from the start of the program. Nothing calls out, so one frame is enough.
import { getDouble, getInt, DOUBLE_BYTES } from "../kernel/memory";
import { applyOperation, Operation } from "./operations";

/** Where each part starts, in bytes from the start of the program. The instructions follow this header. @shared */
@unmanaged
class PointProgram {
  /** The slot of each result. */
  results: u32;
  variables: u32;
  variableCount: i32;
}

/** @shared */
@unmanaged
class PointInstruction {
  operation: i32;
  target: u32;
  a: u32;
  b: u32;
  c: u32;
}

/** Runs the program on the variables in its frame, and returns the first result. */
export function runExpression(program: usize): f64 {
  const end = program + changetype<PointProgram>(program).results;
  for (let at = program + offsetof<PointProgram>(); at < end; at += offsetof<PointInstruction>()) {
    const instruction = changetype<PointInstruction>(at);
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
  return load<f64>(program + usize(getInt(program + changetype<PointProgram>(program).results, index)));
}

/** Sets a variable for `runExpression`. It keeps its value until the scope ends or it is set again. */
function setExpressionVariable(program: usize, index: i32, value: f64): void {
  store<f64>(program + changetype<PointProgram>(program).variables + usize(index) * DOUBLE_BYTES, value);
}

/** The first result, with the first variable at `x`. */
export function expressionAt(program: usize, x: f64): f64 {
  setExpressionVariable(program, 0, x);
  return runExpression(program);
}

/** The first result, with the variables read from the doubles at `point`. */
export function expressionAtPoint(program: usize, point: usize): f64 {
  const count = changetype<PointProgram>(program).variableCount;
  for (let index = 0; index < count; index++) setExpressionVariable(program, index, getDouble(point, index));
  return runExpression(program);
}
