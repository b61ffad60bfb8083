// Arithmetic on rows. Each instruction runs over all the lanes in a small loop of its own, so dispatch costs little.
import { bytesOf, getInt } from "../kernel/memory";
import { LANES } from "../kernel/rows";
import { add, choose, div, maximum, minimum, mul, splat, sub } from "../numerics/simd";
import { applyFunction } from "./functions";
import { bindArray, cellAt, GROUP_BYTES, MachineState, renew, RowInstruction, share, storeGroup } from "./machine";
import { Operation } from "./operations";

/** Operations that only rows have. The pairs round twice, as their parts would. @shared */
const enum RowOperation {
  MultiplyAdd = 64,
  MultiplySubtract,
  /** c − a·b. */
  SubtractProduct,
  MultiplyMultiply,
  AddMultiply,
  SubtractMultiply,
  AddAdd,
  AddMin,
  /** a < b or c. */
  LessOr,
  /** `If` with a condition from 0 to 1, which weights the two branches. */
  Blend,
  /** `a` held between `b` and `c`. A NaN gives `b`. */
  Clamp,
  /** `Max` and `Min` with a `b` that is no NaN and no −0. `c` is +0 where the maximum is with 0, and otherwise −0. */
  AtLeast,
  AtMost,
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
  if (operation == RowOperation.AddMin) return minimum(add(a, b), c);
  if (operation == RowOperation.LessOr) return v128.and(v128.or(f64x2.lt(a, b), f64x2.ne(c, zero)), one);
  if (operation == RowOperation.Clamp) return f64x2.pmin(f64x2.pmax(b, a), c);
  if (operation == RowOperation.AtLeast) return add(f64x2.pmax(a, b), c);
  if (operation == RowOperation.AtMost) return f64x2.pmin(a, b);
  // A branch with no weight may hold anything.
  return add(v128.and(mul(a, b), f64x2.ne(a, zero)), v128.and(mul(sub(one, a), c), f64x2.ne(a, one)));
}

/** What a loop works on. */
@unmanaged
class Operands {
  out: usize;
  end: usize;
  a: usize;
  b: usize;
  c: usize;
  aStride: usize;
  bStride: usize;
  cStride: usize;
}

const OPERANDS = memory.data(offsetof<Operands>(), 16);

/** @inline */
function vectorLoop(operation: i32): void {
  const operands = changetype<Operands>(OPERANDS);
  let out = operands.out;
  let a = operands.a;
  let b = operands.b;
  let c = operands.c;
  const end = operands.end;
  const aStride = operands.aStride;
  const bStride = operands.bStride;
  const cStride = operands.cStride;
  const zero = splat(0);
  const one = splat(1);
  // A load may trap, so the optimiser would keep one that nothing reads.
  const three =
    operation == Operation.If || (operation >= RowOperation.MultiplyAdd && operation != RowOperation.AtMost);
  do {
    v128.store(
      out,
      applyVector(operation, v128.load(a, 0), v128.load(b, 0), three ? v128.load(c, 0) : zero, zero, one),
      0,
    );
    v128.store(
      out,
      applyVector(operation, v128.load(a, 16), v128.load(b, 16), three ? v128.load(c, 16) : zero, zero, one),
      16,
    );
    v128.store(
      out,
      applyVector(operation, v128.load(a, 32), v128.load(b, 32), three ? v128.load(c, 32) : zero, zero, one),
      32,
    );
    v128.store(
      out,
      applyVector(operation, v128.load(a, 48), v128.load(b, 48), three ? v128.load(c, 48) : zero, zero, one),
      48,
    );
    a += aStride;
    b += bStride;
    c += cStride;
    out += GROUP_BYTES;
  } while (out < end);
}

/** The index of an operation's loop, or 0. As cases of one function, the optimiser would fold the loops back into one. */
function loopOf(operation: i32): u32 {
  switch (operation) {
    case Operation.Add:
      return ((): void => vectorLoop(Operation.Add)).index;
    case Operation.Subtract:
      return ((): void => vectorLoop(Operation.Subtract)).index;
    case Operation.Multiply:
      return ((): void => vectorLoop(Operation.Multiply)).index;
    case Operation.Divide:
      return ((): void => vectorLoop(Operation.Divide)).index;
    case Operation.Negate:
      return ((): void => vectorLoop(Operation.Negate)).index;
    case Operation.Less:
      return ((): void => vectorLoop(Operation.Less)).index;
    case Operation.LessOrEqual:
      return ((): void => vectorLoop(Operation.LessOrEqual)).index;
    case Operation.Equal:
      return ((): void => vectorLoop(Operation.Equal)).index;
    case Operation.NotEqual:
      return ((): void => vectorLoop(Operation.NotEqual)).index;
    case Operation.And:
      return ((): void => vectorLoop(Operation.And)).index;
    case Operation.Or:
      return ((): void => vectorLoop(Operation.Or)).index;
    case Operation.If:
      return ((): void => vectorLoop(Operation.If)).index;
    case Operation.Min:
      return ((): void => vectorLoop(Operation.Min)).index;
    case Operation.Max:
      return ((): void => vectorLoop(Operation.Max)).index;
    case Operation.Abs:
      return ((): void => vectorLoop(Operation.Abs)).index;
    case Operation.Sign:
      return ((): void => vectorLoop(Operation.Sign)).index;
    case Operation.Floor:
      return ((): void => vectorLoop(Operation.Floor)).index;
    case Operation.Ceil:
      return ((): void => vectorLoop(Operation.Ceil)).index;
    case Operation.Sqrt:
      return ((): void => vectorLoop(Operation.Sqrt)).index;
    case RowOperation.MultiplyAdd:
      return ((): void => vectorLoop(RowOperation.MultiplyAdd)).index;
    case RowOperation.MultiplySubtract:
      return ((): void => vectorLoop(RowOperation.MultiplySubtract)).index;
    case RowOperation.SubtractProduct:
      return ((): void => vectorLoop(RowOperation.SubtractProduct)).index;
    case RowOperation.MultiplyMultiply:
      return ((): void => vectorLoop(RowOperation.MultiplyMultiply)).index;
    case RowOperation.AddMultiply:
      return ((): void => vectorLoop(RowOperation.AddMultiply)).index;
    case RowOperation.SubtractMultiply:
      return ((): void => vectorLoop(RowOperation.SubtractMultiply)).index;
    case RowOperation.AddAdd:
      return ((): void => vectorLoop(RowOperation.AddAdd)).index;
    case RowOperation.Clamp:
      return ((): void => vectorLoop(RowOperation.Clamp)).index;
    case RowOperation.AtLeast:
      return ((): void => vectorLoop(RowOperation.AtLeast)).index;
    case RowOperation.AtMost:
      return ((): void => vectorLoop(RowOperation.AtMost)).index;
    case RowOperation.AddMin:
      return ((): void => vectorLoop(RowOperation.AddMin)).index;
    case RowOperation.LessOr:
      return ((): void => vectorLoop(RowOperation.LessOr)).index;
    case RowOperation.Blend:
      return ((): void => vectorLoop(RowOperation.Blend)).index;
  }
  return 0;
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
  const loop = loopOf(operation);
  if (loop) {
    const operands = changetype<Operands>(OPERANDS);
    operands.out = out;
    operands.end = out + bytesOf(count);
    operands.a = a;
    operands.b = b;
    operands.c = c;
    operands.aStride = i;
    operands.bStride = j;
    operands.cStride = k;
    return call_indirect<void>(loop);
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
