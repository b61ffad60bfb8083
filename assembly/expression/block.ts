// A program over arrays. Each instruction runs over a whole strip of values, so that dispatch costs next to nothing.
import { bytesOf, DOUBLE_BYTES, getInt, VECTOR_BYTES } from "../kernel/memory";
import { expBlock, logBlock } from "../numerics/blocks";
import { normalCdfBlock } from "../numerics/normal-cdf";
import { normalQuantileBlock } from "../numerics/normal-quantile";
import { add, choose, div, mul, splat, sub } from "../numerics/simd";
import { applyOperation, Operation } from "./operations";
import { Instruction, Program, SLOT_BYTES } from "./program";

/** Values in a register: a dozen registers stay in the L1 cache. `src/expression/program.ts` allocates by it. */
const STRIP = 256;

/** `operation` is a constant at each call, so inlining leaves only its own line. @inline */
function applyVector(operation: Operation, a: v128, b: v128): v128 {
  if (operation == Operation.Add) return add(a, b);
  if (operation == Operation.Subtract) return sub(a, b);
  if (operation == Operation.Multiply) return mul(a, b);
  if (operation == Operation.Divide) return div(a, b);
  if (operation == Operation.Negate) return f64x2.neg(a);
  if (operation == Operation.Less) return v128.and(f64x2.lt(a, b), splat(1));
  if (operation == Operation.LessOrEqual) return v128.and(f64x2.le(a, b), splat(1));
  if (operation == Operation.Min) return f64x2.min(a, b);
  if (operation == Operation.Max) return f64x2.max(a, b);
  if (operation == Operation.Abs) return f64x2.abs(a);
  return f64x2.sqrt(a);
}

/** An operand's mask is all ones for an array, and zero for a constant, whose address then stays put. @inline */
function vectorLoop(
  operation: Operation,
  out: usize,
  a: usize,
  aMask: usize,
  b: usize,
  bMask: usize,
  bytes: u32,
): void {
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    v128.store(out + at, applyVector(operation, v128.load(a + (at & aMask)), v128.load(b + (at & bMask))));
  }
}

function maskOf(program: Program, slot: usize): usize {
  return slot >= program.constants && slot < program.registers ? 0 : ~usize(0);
}

/** Where a slot's values are, for the strip that starts `done` bytes into the inputs. */
function locate(program: Program, slot: usize, inputs: usize, registers: usize, done: usize): usize {
  if (slot >= program.registers) return registers + ((slot - program.registers) / SLOT_BYTES) * bytesOf(STRIP);
  if (slot >= program.constants) return changetype<usize>(program) + slot;
  return usize(getInt(inputs, i32((slot - program.variables) / SLOT_BYTES))) + done;
}

function runOnStrip(
  program: Program,
  instruction: Instruction,
  inputs: usize,
  registers: usize,
  done: usize,
  count: i32,
): void {
  const operation = instruction.operation;
  const out = locate(program, instruction.target, inputs, registers, done);
  const a = locate(program, instruction.a, inputs, registers, done);
  const b = locate(program, instruction.b, inputs, registers, done);
  const c = locate(program, instruction.c, inputs, registers, done);
  const aMask = maskOf(program, instruction.a);
  const bMask = maskOf(program, instruction.b);
  const cMask = maskOf(program, instruction.c);
  const bytes = bytesOf(count);
  switch (operation) {
    case Operation.Add:
      return vectorLoop(Operation.Add, out, a, aMask, b, bMask, bytes);
    case Operation.Subtract:
      return vectorLoop(Operation.Subtract, out, a, aMask, b, bMask, bytes);
    case Operation.Multiply:
      return vectorLoop(Operation.Multiply, out, a, aMask, b, bMask, bytes);
    case Operation.Divide:
      return vectorLoop(Operation.Divide, out, a, aMask, b, bMask, bytes);
    case Operation.Negate:
      return vectorLoop(Operation.Negate, out, a, aMask, b, bMask, bytes);
    case Operation.Less:
      return vectorLoop(Operation.Less, out, a, aMask, b, bMask, bytes);
    case Operation.LessOrEqual:
      return vectorLoop(Operation.LessOrEqual, out, a, aMask, b, bMask, bytes);
    case Operation.Min:
      return vectorLoop(Operation.Min, out, a, aMask, b, bMask, bytes);
    case Operation.Max:
      return vectorLoop(Operation.Max, out, a, aMask, b, bMask, bytes);
    case Operation.Abs:
      return vectorLoop(Operation.Abs, out, a, aMask, b, bMask, bytes);
    case Operation.Sqrt:
      return vectorLoop(Operation.Sqrt, out, a, aMask, b, bMask, bytes);
    // The operand of these four is an array: a function of a constant has been folded.
    case Operation.Exp:
      return expBlock(a, out, count);
    case Operation.Log:
      return logBlock(a, out, count);
    case Operation.NormalCdf:
      return normalCdfBlock(a, out, count);
    case Operation.NormalQuantile:
      return normalQuantileBlock(a, out, count);
    case Operation.If:
      for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
        const holds = f64x2.ne(v128.load(a + (at & aMask)), splat(0));
        v128.store(out + at, choose(holds, v128.load(b + (at & bMask)), v128.load(c + (at & cMask))));
      }
      return;
    default:
      for (let at: usize = 0; at < bytes; at += DOUBLE_BYTES) {
        const value = applyOperation(
          operation,
          load<f64>(a + (at & aMask)),
          load<f64>(b + (at & bMask)),
          load<f64>(c + (at & cMask)),
        );
        store<f64>(out + at, value);
      }
  }
}

/**
 * Runs a program at `count` points. `inputs` and `outputs` are lists of addresses, one for each variable and result;
 * an output may be an input. `registers` is scratch room for a strip in each register.
 */
export function expressionBlock(address: usize, inputs: usize, outputs: usize, registers: usize, count: i32): void {
  const program = changetype<Program>(address);
  const results = address + program.results;
  for (let first = 0; first < count; first += STRIP) {
    const length = min(STRIP, count - first);
    const done = bytesOf(first);
    for (let at = address + offsetof<Program>(); at < results; at += offsetof<Instruction>()) {
      runOnStrip(program, changetype<Instruction>(at), inputs, registers, done, length);
    }
    for (let index = 0; index < program.resultCount; index++) {
      const result = locate(program, usize(getInt(results, index)), inputs, registers, done);
      memory.copy(usize(getInt(outputs, index)) + done, result, bytesOf(length));
    }
  }
}
