// The derivatives of payoffs by their paths. `side` and `sign` are as in the payoffs' own kernels.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { expVector, halfExpm1, SMALL_EXPONENT } from "../../numerics/exp";
import { logInRange } from "../../numerics/log";
import { add, choose, div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** The parabolic window of Epanechnikov (1969), at `gap` from its middle. Its area is 1. @inline */
function windowAt(gap: v128, perWidth: v128): v128 {
  const u = mul(gap, perWidth);
  return mul(f64x2.pmax(sub(splat(1), mul(u, u)), splat(0)), mul(perWidth, splat(0.75)));
}

/** The derivative of a step of height `scale` at `level`, smoothed over ± `width`. */
export function stepSlopes(x: usize, out: usize, count: i32, level: f64, width: f64, scale: f64): void {
  const perWidth = splat(1 / width);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, mul(windowAt(sub(v128.load(x + at), splat(level)), perWidth), splat(scale)));
  }
}

/**
 * Multiplies `values` by exp(to − from), at half the cost of a whole exponential. Returns false, with `values` spoilt, if
 * a move was too large for that. An odd count's spare lane must have no say, so such a block always gives false.
 */
export function growRow(from: usize, to: usize, values: usize, count: i32): bool {
  if (count & 1) return false;
  let largest = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const move = sub(v128.load(to + at), v128.load(from + at));
    const value = v128.load(values + at);
    largest = f64x2.pmax(largest, mul(move, move));
    v128.store(values + at, mulAdd(halfExpm1(move), add(value, value), value));
  }
  return i64x2.all_true(f64x2.le(largest, splat(SMALL_EXPONENT * SMALL_EXPONENT)));
}

/** Where `x` is further out than `extremes`, it becomes the extreme, and `marks` become `mark`. */
export function markExtremes(x: usize, extremes: usize, marks: usize, count: i32, sign: f64, mark: f64): void {
  const signs = splat(sign);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const value = v128.load(x + at);
    const extreme = v128.load(extremes + at);
    const further = f64x2.gt(mul(value, signs), mul(extreme, signs));
    v128.store(extremes + at, choose(further, value, extreme));
    v128.store(marks + at, choose(further, splat(mark), v128.load(marks + at)));
  }
}

/** out = x where `marks` are `mark`, else 0. */
export function keepMarked(x: usize, marks: usize, out: usize, count: i32, mark: f64): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, v128.and(v128.load(x + at), f64x2.eq(v128.load(marks + at), splat(mark))));
  }
}

/**
 * Finds the step in which each path has the extreme of `bridgeExtremes`. `found` has four rows: the extreme, its step,
 * and its derivatives by that step's start and by its variance. The derivative by the step's end is 1 less the first.
 */
export function locateBridgeExtremes(
  path: usize,
  variances: usize,
  uniforms: usize,
  steps: i32,
  found: usize,
  count: i32,
  sign: f64,
): void {
  const signs = splat(sign);
  const half = splat(0.5);
  for (let step = 0; step < steps; step++, path += ROW_BYTES, variances += ROW_BYTES, uniforms += ROW_BYTES) {
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const a = mul(v128.load(path + at), signs);
      const b = mul(v128.load(path + at, ROW_BYTES), signs);
      const logU = logInRange(v128.load(uniforms + at));
      const spread = mul(v128.load(variances + at), logU);
      const root = f64x2.sqrt(sub(mul(sub(b, a), sub(b, a)), add(spread, spread)));
      const peak = mul(add(add(a, b), root), half);
      const lane = found + at;
      const further = f64x2.gt(peak, mul(v128.load(lane), signs));
      if (!v128.any_true(further)) continue;
      const halfPerRoot = v128.and(div(half, root), f64x2.gt(root, splat(0)));
      const byVariance = f64x2.neg(mul(mul(logU, signs), halfPerRoot));
      v128.store(lane, choose(further, mul(peak, signs), v128.load(lane)));
      v128.store(lane, choose(further, splat(step), v128.load(lane, ROW_BYTES)), ROW_BYTES);
      const byStart = sub(half, mul(sub(b, a), halfPerRoot));
      v128.store(lane, choose(further, byStart, v128.load(lane, 2 * ROW_BYTES)), 2 * ROW_BYTES);
      v128.store(lane, choose(further, byVariance, v128.load(lane, 3 * ROW_BYTES)), 3 * ROW_BYTES);
    }
  }
}

/** Sets `marks` to `mark` where the row is at or beyond the barrier. */
export function markCrossings(row: usize, marks: usize, count: i32, barrier: f64, side: f64, mark: f64): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const clear = f64x2.gt(mul(sub(splat(barrier), v128.load(row + at)), splat(side)), splat(0));
    v128.store(marks + at, choose(clear, v128.load(marks + at), splat(mark)));
  }
}

/**
 * One date of a barrier, going backwards. `jumps` are what a touch on this date changes in the value. On the paths whose
 * `firstTouches` are not before `date`, `out` is the smoothed derivative by the row. Elsewhere it is 0.
 */
export function touchSlopes(
  row: usize,
  jumps: usize,
  firstTouches: usize,
  out: usize,
  count: i32,
  date: f64,
  barrier: f64,
  side: f64,
  width: f64,
): void {
  const perWidth = splat(1 / width);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const density = windowAt(sub(v128.load(row + at), splat(barrier)), perWidth);
    const untouched = f64x2.ge(v128.load(firstTouches + at), splat(date));
    v128.store(out + at, v128.and(mul(mul(density, splat(side)), v128.load(jumps + at)), untouched));
  }
}

/** Sets `out` to `x` where the row is at or beyond the barrier. */
export function copyCrossings(row: usize, x: usize, out: usize, count: i32, barrier: f64, side: f64): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const clear = f64x2.gt(mul(sub(splat(barrier), v128.load(row + at)), splat(side)), splat(0));
    v128.store(out + at, choose(clear, v128.load(out + at), v128.load(x + at)));
  }
}

/**
 * One step of `watchBridges`. `slopes` are the derivatives by the logarithm of the chance of survival. The three rows of
 * `out` become those by the step's start, its end and its variance.
 */
export function bridgeSlopes(path: usize, variances: usize, slopes: usize, out: usize, count: i32, barrier: f64): void {
  const one = splat(1);
  const zero = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const before = sub(splat(barrier), v128.load(path + at));
    const after = sub(splat(barrier), v128.load(path + at, ROW_BYTES));
    const precision = div(one, v128.load(variances + at));
    const exponent = mul(mul(mul(before, after), precision), splat(-2));
    const crossing = expVector(exponent);
    const slope = v128.load(slopes + at);
    // The mask drops the 0 · ∞ of a path that is dead, or that cannot cross.
    const live = v128.and(f64x2.ne(slope, zero), f64x2.gt(crossing, zero));
    const scale = div(mul(mul(slope, crossing), precision), sub(one, crossing));
    v128.store(out + at, v128.and(mul(mul(scale, after), splat(-2)), live));
    v128.store(out + at, v128.and(mul(mul(scale, before), splat(-2)), live), ROW_BYTES);
    v128.store(out + at, v128.and(mul(scale, exponent), live), 2 * ROW_BYTES);
  }
}
