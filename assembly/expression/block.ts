// Arithmetic on rows. Each instruction runs over all the lanes in a small loop of its own, so dispatch costs little.
import { bytesOf, DOUBLE_BYTES, getInt, VECTOR_BYTES } from "../kernel/memory";
import { LANES } from "../kernel/rows";
import { expBlock, logBlock } from "../numerics/blocks";
import { normalCdfBlock } from "../numerics/normal-cdf";
import { normalQuantileBlock } from "../numerics/normal-quantile";
import { add, choose, div, maximum, minimum, mul, splat, sub } from "../numerics/simd";
import { bindArray, cellAt, GROUP_BYTES, MachineState, renew, RowInstruction, share, storeGroup } from "./machine";
import { applyOperation, Operation } from "./operations";

/** Operations that only rows have. The pairs round twice, as their parts would. @shared */
export const enum RowOperation {
  MultiplyAdd = 64,
  MultiplySubtract,
  /** c − a·b. */
  SubtractProduct,
  MultiplyMultiply,
  AddMultiply,
  SubtractMultiply,
  AddAdd,
  /** `If` with a condition from 0 to 1, which weights the two branches. */
  Blend,
}

/** `operation` is a constant at each call, so inlining leaves only its own line. @inline */
function applyVector(operation: i32, a: v128, b: v128, c: v128, zero: v128, one: v128): v128 {
  if (operation == Operation.Add) return add(a, b);
  if (operation == Operation.Subtract) return sub(a, b);
  if (operation == Operation.Multiply) return mul(a, b);
  if (operation == Operation.Divide) return div(a, b);
  if (operation == Operation.Negate) return f64x2.neg(a);
  if (operation == Operation.Less) return v128.and(f64x2.lt(a, b), one);
  if (operation == Operation.LessOrEqual) return v128.and(f64x2.le(a, b), one);
  if (operation == Operation.Equal) return v128.and(f64x2.eq(a, b), one);
  if (operation == Operation.NotEqual) return v128.and(f64x2.ne(a, b), one);
  if (operation == Operation.And) return v128.and(v128.and(f64x2.ne(a, zero), f64x2.ne(b, zero)), one);
  if (operation == Operation.Or) return v128.and(f64x2.ne(v128.or(a, b), zero), one);
  if (operation == Operation.If) return choose(f64x2.ne(a, zero), b, c);
  if (operation == Operation.Min) return minimum(a, b);
  if (operation == Operation.Max) return maximum(a, b);
  if (operation == Operation.Abs) return f64x2.abs(a);
  if (operation == Operation.Sign)
    return choose(f64x2.gt(f64x2.abs(a), zero), v128.or(v128.xor(a, f64x2.abs(a)), one), a);
  if (operation == Operation.Floor) return f64x2.floor(a);
  if (operation == Operation.Ceil) return f64x2.ceil(a);
  if (operation == Operation.Sqrt) return f64x2.sqrt(a);
  if (operation == RowOperation.MultiplyAdd) return add(mul(a, b), c);
  if (operation == RowOperation.MultiplySubtract) return sub(mul(a, b), c);
  if (operation == RowOperation.SubtractProduct) return sub(c, mul(a, b));
  if (operation == RowOperation.MultiplyMultiply) return mul(mul(a, b), c);
  if (operation == RowOperation.AddMultiply) return mul(add(a, b), c);
  if (operation == RowOperation.SubtractMultiply) return mul(sub(a, b), c);
  if (operation == RowOperation.AddAdd) return add(add(a, b), c);
  // A branch with no weight may hold anything.
  return add(v128.and(mul(a, b), f64x2.ne(a, zero)), v128.and(mul(sub(one, a), c), f64x2.ne(a, one)));
}

/** @inline */
function vectorLoop(
  operation: i32,
  out: usize,
  end: usize,
  a: usize,
  b: usize,
  c: usize,
  aStride: usize,
  bStride: usize,
  cStride: usize,
): void {
  const zero = splat(0);
  const one = splat(1);
  const SECOND = VECTOR_BYTES;
  const THIRD = 2 * VECTOR_BYTES;
  const FOURTH = 3 * VECTOR_BYTES;
  do {
    v128.store(out, applyVector(operation, v128.load(a), v128.load(b), v128.load(c), zero, one));
    v128.store(
      out,
      applyVector(operation, v128.load(a, SECOND), v128.load(b, SECOND), v128.load(c, SECOND), zero, one),
      SECOND,
    );
    v128.store(
      out,
      applyVector(operation, v128.load(a, THIRD), v128.load(b, THIRD), v128.load(c, THIRD), zero, one),
      THIRD,
    );
    v128.store(
      out,
      applyVector(operation, v128.load(a, FOURTH), v128.load(b, FOURTH), v128.load(c, FOURTH), zero, one),
      FOURTH,
    );
    a += aStride;
    b += bStride;
    c += cStride;
    out += GROUP_BYTES;
  } while (out < end);
}

/** The operations that cost more than their loads. `a` and `b` have a stride of 0 or a group. */
function applyFunction(
  operation: i32,
  out: usize,
  count: i32,
  a: usize,
  b: usize,
  aStride: usize,
  bStride: usize,
): void {
  if (operation == Operation.Exp) return expBlock(a, out, count);
  if (operation == Operation.Log) return logBlock(a, out, count);
  if (operation == Operation.NormalCdf) return normalCdfBlock(a, out, count);
  if (operation == Operation.NormalQuantile) return normalQuantileBlock(a, out, count);
  for (const end = out + bytesOf(count); out < end; out += DOUBLE_BYTES, a += aStride >> 3, b += bStride >> 3) {
    store<f64>(out, applyOperation(operation, load<f64>(a), load<f64>(b), 0));
  }
}

/** Runs one instruction of arithmetic. */
export function compute(machine: MachineState, instruction: RowInstruction): void {
  const operation = instruction.operation;
  const first = cellAt(machine, instruction.a);
  if (operation == Operation.Copy) return share(machine, instruction.target, first);
  const second = cellAt(machine, instruction.b);
  const third = cellAt(machine, instruction.c);
  const a = first.values;
  const i = first.stride;
  if (!i && (operation == Operation.If || operation == RowOperation.Blend)) {
    return share(machine, instruction.target, load<f64>(a) != 0 ? second : third);
  }
  const b = second.values;
  const c = third.values;
  const j = second.stride;
  const k = third.stride;
  const stride = i | j | k;
  const count = stride ? machine.count : 1;
  const out = renew(machine, instruction.target, stride).values;
  const end = out + bytesOf(count);
  switch (operation) {
    case Operation.Add:
      return vectorLoop(Operation.Add, out, end, a, b, c, i, j, k);
    case Operation.Subtract:
      return vectorLoop(Operation.Subtract, out, end, a, b, c, i, j, k);
    case Operation.Multiply:
      return vectorLoop(Operation.Multiply, out, end, a, b, c, i, j, k);
    case Operation.Divide:
      return vectorLoop(Operation.Divide, out, end, a, b, c, i, j, k);
    case Operation.Negate:
      return vectorLoop(Operation.Negate, out, end, a, b, c, i, j, k);
    case Operation.Less:
      return vectorLoop(Operation.Less, out, end, a, b, c, i, j, k);
    case Operation.LessOrEqual:
      return vectorLoop(Operation.LessOrEqual, out, end, a, b, c, i, j, k);
    case Operation.Equal:
      return vectorLoop(Operation.Equal, out, end, a, b, c, i, j, k);
    case Operation.NotEqual:
      return vectorLoop(Operation.NotEqual, out, end, a, b, c, i, j, k);
    case Operation.And:
      return vectorLoop(Operation.And, out, end, a, b, c, i, j, k);
    case Operation.Or:
      return vectorLoop(Operation.Or, out, end, a, b, c, i, j, k);
    case Operation.If:
      return vectorLoop(Operation.If, out, end, a, b, c, i, j, k);
    case Operation.Min:
      return vectorLoop(Operation.Min, out, end, a, b, c, i, j, k);
    case Operation.Max:
      return vectorLoop(Operation.Max, out, end, a, b, c, i, j, k);
    case Operation.Abs:
      return vectorLoop(Operation.Abs, out, end, a, b, c, i, j, k);
    case Operation.Sign:
      return vectorLoop(Operation.Sign, out, end, a, b, c, i, j, k);
    case Operation.Floor:
      return vectorLoop(Operation.Floor, out, end, a, b, c, i, j, k);
    case Operation.Ceil:
      return vectorLoop(Operation.Ceil, out, end, a, b, c, i, j, k);
    case Operation.Sqrt:
      return vectorLoop(Operation.Sqrt, out, end, a, b, c, i, j, k);
    case RowOperation.MultiplyAdd:
      return vectorLoop(RowOperation.MultiplyAdd, out, end, a, b, c, i, j, k);
    case RowOperation.MultiplySubtract:
      return vectorLoop(RowOperation.MultiplySubtract, out, end, a, b, c, i, j, k);
    case RowOperation.SubtractProduct:
      return vectorLoop(RowOperation.SubtractProduct, out, end, a, b, c, i, j, k);
    case RowOperation.MultiplyMultiply:
      return vectorLoop(RowOperation.MultiplyMultiply, out, end, a, b, c, i, j, k);
    case RowOperation.AddMultiply:
      return vectorLoop(RowOperation.AddMultiply, out, end, a, b, c, i, j, k);
    case RowOperation.SubtractMultiply:
      return vectorLoop(RowOperation.SubtractMultiply, out, end, a, b, c, i, j, k);
    case RowOperation.AddAdd:
      return vectorLoop(RowOperation.AddAdd, out, end, a, b, c, i, j, k);
    case RowOperation.Blend:
      return vectorLoop(RowOperation.Blend, out, end, a, b, c, i, j, k);
  }
  applyFunction(operation, out, count, a, b, i, j);
  if (!stride) storeGroup(out, v128.load64_splat(out));
}

/** Runs a routine that has only arithmetic, on `count` lanes. The machine may be bound and run again. */
export function runArithmetic(address: usize, count: i32): void {
  const machine = changetype<MachineState>(address);
  machine.count = count;
  for (let at = machine.code; at < machine.codeEnd; at += offsetof<RowInstruction>()) {
    compute(machine, changetype<RowInstruction>(at));
  }
}

/**
 * Runs such a routine at `count` points. `lists` holds the address of each input, or 0 for one that is bound already;
 * then the address of each output; then the slot of each result. An output may be an input.
 */
export function expressionBlock(address: usize, lists: usize, inputCount: i32, outputCount: i32, count: i32): void {
  const machine = changetype<MachineState>(address);
  for (let first = 0; first < count; first += LANES) {
    const length = min(LANES, count - first);
    for (let slot = 0; slot < inputCount; slot++) {
      const input = usize(getInt(lists, slot));
      if (input) bindArray(address, slot, input + bytesOf(first), 0);
    }
    runArithmetic(address, length);
    for (let index = inputCount; index < inputCount + outputCount; index++) {
      const result = cellAt(machine, getInt(lists, index + outputCount));
      const out = usize(getInt(lists, index)) + bytesOf(first);
      if (result.stride) memory.copy(out, result.values, bytesOf(length));
      else for (let lane = 0; lane < length; lane++) store<f64>(out + bytesOf(lane), load<f64>(result.values));
    }
  }
}
