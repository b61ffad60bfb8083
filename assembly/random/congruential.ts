// x → (a·x + c) mod m. Any number of steps is again such a map, so a row of outputs comes from one x by powers of the
// multiplier, with no chain of dependence between them (Gentle 2003, section 1.2). Leapfrog only changes the powers.
//
// Each multiplier a comes with ⌊a · 2^bits / m⌋, which gives the quotient of a·x by m to within one (Shoup's method).
import { VECTOR_BYTES } from "../kernel/memory";
import { multiplyHigh, multiplyHighLanes } from "./products";

// The constants are three columns of maps, and then the modulus. The first ROW maps give a row's outputs.
const ROW = 32;
const NEXT_ROW = ROW;
const NEXT_OUTPUT = ROW + 1;
const COLUMN_LENGTH = ROW + 4;
const MULTIPLIERS = 0;
const QUOTIENTS = COLUMN_LENGTH;
const INCREMENTS = 2 * COLUMN_LENGTH;
const MODULUS = 3 * COLUMN_LENGTH;
const SHORT_CONSTANT_BYTES: usize = (MODULUS + 4) * 4;

/** @inline */
function entry<T>(constants: usize, index: i32): T {
  return load<T>(constants + usize(index) * sizeof<T>());
}

/** Four maps from `map` on, applied to x, for a modulus up to 2^31. @inline */
function applyShort(constants: usize, map: i32, x: v128, modulus: v128): v128 {
  const at = constants + usize(map) * 4;
  const quotient = multiplyHighLanes(v128.load(at, QUOTIENTS * 4), x);
  const product = i32x4.sub(i32x4.mul(v128.load(at, MULTIPLIERS * 4), x), i32x4.mul(quotient, modulus));
  // Below the modulus the subtraction wraps round, and the minimum ignores it.
  const sum = i32x4.add(i32x4.min_u(product, i32x4.sub(product, modulus)), v128.load(at, INCREMENTS * 4));
  return i32x4.min_u(sum, i32x4.sub(sum, modulus));
}

/** @inline */
function firstLane(x: v128): v128 {
  return v128.shuffle<u32>(x, x, 0, 0, 0, 0);
}

function generateShort(state: usize, constants: usize, out: usize, count: i32): void {
  const modulus = i32x4.splat(entry<u32>(constants, MODULUS));
  let x = v128.load32_splat(state);
  for (; count >= ROW; count -= ROW) {
    const next = firstLane(applyShort(constants, NEXT_ROW, x, modulus));
    for (let map = 0; map < ROW; map += 4, out += VECTOR_BYTES) v128.store(out, applyShort(constants, map, x, modulus));
    x = next;
  }
  for (; count > 0; count--, out += 4) {
    v128.store32_lane(out, applyShort(constants, 0, x, modulus), 0);
    x = firstLane(applyShort(constants, NEXT_OUTPUT, x, modulus));
  }
  v128.store32_lane(state, x, 0);
}

/** One map applied to x, for a modulus up to 2^64, which is stored as 0. */
function applyLong(constants: usize, map: i32, x: u64): u64 {
  const modulus = entry<u64>(constants, MODULUS);
  const multiplier = entry<u64>(constants, MULTIPLIERS + map);
  const increment = entry<u64>(constants, INCREMENTS + map);
  const low = multiplier * x;
  if ((modulus & (modulus - 1)) == 0) return (low + increment) & (modulus - 1);
  const quotient = multiplyHigh(entry<u64>(constants, QUOTIENTS + map), x);
  let product = low - quotient * modulus;
  // The remainder is below twice the modulus, so above 2^63 it may need a 65th bit.
  const overflows =
    i64(modulus) < 0 && multiplyHigh(multiplier, x) - multiplyHigh(quotient, modulus) != u64(low < quotient * modulus);
  product -= select<u64>(modulus, 0, i32(overflows) | i32(product >= modulus));
  return product + increment - select<u64>(modulus, 0, product >= modulus - increment);
}

function generateLong(state: usize, constants: usize, out: usize, count: i32): void {
  let x = load<u64>(state);
  for (; count >= ROW; count -= ROW) {
    for (let map = 0; map < ROW; map++, out += 8) store<u64>(out, applyLong(constants, map, x));
    x = applyLong(constants, NEXT_ROW, x);
  }
  for (; count > 0; count--, out += 8) {
    store<u64>(out, applyLong(constants, 0, x));
    x = applyLong(constants, NEXT_OUTPUT, x);
  }
  store<u64>(state, x);
}

const BATCH = 256;
const SUBTRAHENDS = memory.data(BATCH * 4, 16);

/** L'Ecuyer (1988): the difference of two short generators, brought into 1 to m − 1 for the first one's m. */
function generateDifference(state: usize, constants: usize, out: usize, count: i32): void {
  const range = entry<i32>(constants, MODULUS) - 1;
  for (; count > 0; count -= BATCH) {
    const batch = min(count, BATCH);
    generateShort(state, constants, out, batch);
    generateShort(state + 4, constants + SHORT_CONSTANT_BYTES, SUBTRAHENDS, batch);
    for (let i = 0; i < batch; i++, out += 4) {
      const difference = load<i32>(out) - entry<i32>(SUBTRAHENDS, i);
      store<i32>(out, difference + (((difference - 1) >> 31) & range));
    }
  }
}

export function shortCongruentialKernel(): u32 {
  return generateShort.index;
}

export function longCongruentialKernel(): u32 {
  return generateLong.index;
}

export function congruentialDifferenceKernel(): u32 {
  return generateDifference.index;
}
