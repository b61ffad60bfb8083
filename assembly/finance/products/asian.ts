// Sums over the rows that `steps`, an array of `fixings` 32-bit indexes, names.
import { bytesOf, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { addScaledBlock, expBlock } from "../../numerics/blocks";
import { halfExpm1, SMALL_EXPONENT } from "../../numerics/exp";
import { add, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** exp of the latest fixing. */
const LEVELS = memory.data(i32(ROW_BYTES), 16);
const SAVED_SUMS = memory.data(i32(ROW_BYTES), 16);
/**
 * tanh(r / 2) is nearly odd / even = r (r² + c1) / (c0 + c2 r² + c4 r⁴), so exp(r) − 1 = 2 odd / (even − odd). These are
 * Padé's c0, c1, c2 and c4, refitted to be within 2e-17 of exp up to TINY_EXPONENT.
 */
const TANH = memory.data<f64>([84.005305750574, 42.002652875287, 9.000442145866506, 0.04999263381189412]);
const TINY_EXPONENT = 0.16;
const TWO = memory.data<f64>([2]);

export function sumRows(matrix: usize, steps: usize, fixings: i32, out: usize, count: i32): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) v128.store(out + at, splat(0));
  for (let fixing = 0; fixing < fixings; fixing++) {
    const row = rowAt(matrix, getInt(steps, fixing));
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      v128.store(out + at, add(v128.load(out + at), v128.load(row + at)));
    }
  }
}

/** @inline */
function largerLane(x: v128): f64 {
  return max(f64x2.extract_lane(x, 0), f64x2.extract_lane(x, 1));
}

/** Adds the levels to `sums`, and moves them on to row `to`. Returns the largest move, which may make them wrong. */
function stepLevels(from: usize, to: usize, sums: usize, bytes: usize): f64 {
  let largest = splat(0);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const move = sub(v128.load(to + at), v128.load(from + at));
    largest = f64x2.pmax(largest, mul(move, move));
    const level = v128.load(at, LEVELS);
    v128.store(sums + at, add(v128.load(sums + at), level));
    v128.store(at, mulAdd(halfExpm1(move), add(level, level), level), LEVELS);
  }
  return sqrt(largerLane(largest));
}

/**
 * Two steps of `stepLevels` for tiny moves. That one waits on the divider, so here the two share one division.
 * SAVED_SUMS gets the sums after the first step, which are right however large the moves are.
 */
function stepLevelsTwice(from: usize, middle: usize, to: usize, sums: usize, bytes: usize): f64 {
  const c0 = constant(TANH, 0);
  const c1 = constant(TANH, 1);
  const c2 = constant(TANH, 2);
  const c4 = constant(TANH, 3);
  const two = constant(TWO, 0);
  let largest = splat(0);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const log = v128.load(middle + at);
    const r = sub(log, v128.load(from + at));
    const s = sub(v128.load(to + at), log);
    const r2 = mul(r, r);
    const s2 = mul(s, s);
    largest = f64x2.pmax(largest, f64x2.pmax(r2, s2));
    const rOdd = mul(add(r2, c1), r);
    const sOdd = mul(add(s2, c1), s);
    const rDivisor = mulAdd(mulAdd(c4, r2, c2), r2, sub(c0, rOdd));
    const sDivisor = mulAdd(mulAdd(c4, s2, c2), s2, sub(c0, sOdd));
    const shared = div(two, mul(rDivisor, sDivisor));
    const level = v128.load(at, LEVELS);
    const next = mulAdd(mul(mul(rOdd, sDivisor), shared), level, level);
    const sum = add(v128.load(sums + at), level);
    v128.store(at, sum, SAVED_SUMS);
    v128.store(sums + at, add(sum, next));
    v128.store(at, mulAdd(mul(mul(sOdd, rDivisor), shared), next, next), LEVELS);
  }
  return sqrt(largerLane(largest));
}

/** The exponential of a small move needs no range reduction, so each level is made from the last: twice as fast. */
export function sumExpRows(matrix: usize, steps: usize, fixings: i32, out: usize, count: i32): void {
  const bytes = bytesOf(count);
  memory.fill(out, 0, bytes);
  if (fixings == 0) return;
  expBlock(rowAt(matrix, getInt(steps, 0)), LEVELS, count);
  // The latest step's largest move picks the method of the next. An odd count's spare lane must have no say in that.
  let largest = count & 1 ? Infinity : SMALL_EXPONENT;
  for (let fixing = 1; fixing < fixings; fixing++) {
    const from = rowAt(matrix, getInt(steps, fixing - 1));
    const row = rowAt(matrix, getInt(steps, fixing));
    if (largest < 0.8 * TINY_EXPONENT && fixing + 1 < fixings) {
      largest = stepLevelsTwice(from, row, rowAt(matrix, getInt(steps, fixing + 1)), out, bytes);
      if (largest <= TINY_EXPONENT) {
        fixing++;
        continue;
      }
      memory.copy(out, SAVED_SUMS, bytes);
    } else if (largest <= SMALL_EXPONENT) {
      largest = stepLevels(from, row, out, bytes);
      if (largest <= SMALL_EXPONENT) continue;
    } else {
      addScaledBlock(LEVELS, out, count, 1);
    }
    expBlock(row, LEVELS, count);
  }
  addScaledBlock(LEVELS, out, count, 1);
}
