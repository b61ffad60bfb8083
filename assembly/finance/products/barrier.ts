// The chance that a path stays clear of a barrier. `side` is 1 for a barrier above the path and −1 for one below.
// Touching the barrier counts as crossing it.
import { bytesOf, getDouble, getInt, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { expVector } from "../../numerics/exp";
import { add, div, mul, splat, sub } from "../../numerics/simd";

/** Zeroes `survival` where the path is at or beyond the barrier on one of the `dates` rows that `steps` names. */
export function watchDates(
  path: usize,
  steps: usize,
  dates: i32,
  survival: usize,
  count: i32,
  barrier: f64,
  side: f64,
): void {
  const barriers = splat(barrier);
  const sides = splat(side);
  const zero = splat(0);
  for (let date = 0; date < dates; date++) {
    const row = rowAt(path, getInt(steps, date));
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const clear = f64x2.gt(mul(sub(barriers, v128.load(row + at)), sides), zero);
      v128.store(survival + at, v128.and(v128.load(survival + at), clear));
    }
  }
}

/**
 * Multiplies `survival` by the chance that a Brownian bridge stays clear during each step: 1 − exp(−2ab / variance) for
 * gaps a and b at its ends (Beaglehole, Dybvig and Zhou 1997).
 */
export function watchBridges(
  path: usize,
  variances: usize,
  steps: i32,
  survival: usize,
  count: i32,
  barrier: f64,
  side: f64,
): void {
  const barriers = splat(barrier);
  const sides = splat(side);
  const minusTwo = splat(-2);
  const one = splat(1);
  const zero = splat(0);
  for (let step = 0; step < steps; step++, path += ROW_BYTES, variances += ROW_BYTES) {
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const before = mul(sub(barriers, v128.load(path + at)), sides);
      const after = mul(sub(barriers, v128.load(path + at, ROW_BYTES)), sides);
      // The mask also drops the 0 / 0 of a path with no variance that sits on the barrier.
      const clear = v128.and(f64x2.gt(before, zero), f64x2.gt(after, zero));
      const crossing = expVector(div(mul(mul(before, after), minusTwo), v128.load(variances + at)));
      v128.store(survival + at, v128.and(mul(v128.load(survival + at), sub(one, crossing)), clear));
    }
  }
}

/**
 * Multiplies `hits`, the chance that each path first touches the barrier in this step, by the discount factor at the
 * moment that it does. Given a touch, time before it over time after it is inverse Gaussian, drawn as in Michael,
 * Schucany and Haas (1976). `deflators` has the rows of the step's two ends, and `draws` a row of normals and one of uniforms.
 */
export function discountHits(
  path: usize,
  variances: usize,
  deflators: usize,
  draws: usize,
  hits: usize,
  count: i32,
  barrier: f64,
): void {
  for (let i = 0; i < count; i++) {
    if (getDouble(hits, i) == 0) continue;
    const before = abs(barrier - getDouble(path, i));
    const after = abs(barrier - getDouble(path + ROW_BYTES, i));
    const z = getDouble(draws, i);
    const w = (z * z * getDouble(variances, i)) / (2 * before * after);
    const ratio = 1 + w + Math.sqrt(w * (w + 2));
    const stretch = getDouble(draws + ROW_BYTES, i) * (1 + ratio) < ratio ? ratio : 1 / ratio;
    const fraction = after == 0 ? 1 : before / (before + after * stretch);
    const start = getDouble(deflators, i);
    setDouble(hits, i, getDouble(hits, i) * start * Math.pow(getDouble(deflators + ROW_BYTES, i) / start, fraction));
  }
}

/** A corridor narrower than this, in variances, is left with a chance of staying in it that is under 1e-16. */
const NARROWEST_CORRIDOR = 0.125;
/** exp of less than minus this adds nothing to a chance. */
const NEGLIGIBLE_EXPONENT = 40.0;

/**
 * The chance that a Brownian bridge stays within a corridor of this `width`, from heights `a` to `b` above its floor:
 * the series of reflections in both walls (Anderson 1960). `rate` is −2 over the step's variance.
 */
function corridorChances(a: v128, b: v128, width: v128, rate: v128, images: i32): v128 {
  const rise = sub(b, a);
  let chance = sub(splat(1), expVector(mul(mul(a, b), rate)));
  for (let n = 1; n <= images; n++) {
    const shift = mul(splat(n), width);
    chance = sub(chance, expVector(mul(mul(sub(shift, a), sub(shift, b)), rate)));
    // The last reflection in the ceiling is the only one of its rank that can still be near.
    if (n == images) break;
    chance = add(chance, expVector(mul(mul(shift, add(shift, rise)), rate)));
    chance = add(chance, expVector(mul(mul(shift, sub(shift, rise)), rate)));
    chance = sub(chance, expVector(mul(mul(add(shift, a), add(shift, b)), rate)));
  }
  return chance;
}

/** `watchBridges` for a barrier on each side. */
export function watchCorridor(
  path: usize,
  variances: usize,
  steps: i32,
  survival: usize,
  count: i32,
  lower: f64,
  upper: f64,
): void {
  const width = splat(upper - lower);
  const zero = splat(0);
  for (let step = 0; step < steps; step++, path += ROW_BYTES, variances += ROW_BYTES) {
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const a = sub(v128.load(path + at), splat(lower));
      const b = sub(v128.load(path + at, ROW_BYTES), splat(lower));
      const variance = v128.load(variances + at);
      const narrowness = div(variance, mul(width, width));
      const inside = v128.and(f64x2.gt(f64x2.pmin(a, b), zero), f64x2.lt(f64x2.pmax(a, b), width));
      const alive = v128.and(
        v128.and(inside, f64x2.lt(narrowness, splat(1 / NARROWEST_CORRIDOR))),
        f64x2.gt(v128.load(survival + at), zero),
      );
      if (!v128.any_true(alive)) {
        v128.store(survival + at, zero);
        continue;
      }
      // The terms left out after n reflections are under exp(−2 n (n − 1) width² / variance).
      const most = v128.and(narrowness, alive);
      const reach = (NEGLIGIBLE_EXPONENT / 2) * max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
      const chance = corridorChances(a, b, width, div(splat(-2), variance), 2 + i32(sqrt(reach)));
      v128.store(survival + at, v128.and(mul(v128.load(survival + at), f64x2.pmax(chance, zero)), alive));
    }
  }
}
