// The chance that a path stays clear of a barrier. `side` is 1 for a barrier above the path and −1 for one below.
// Touching the barrier counts as crossing it.
import { bytesOf, getDouble, getInt, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { expVector } from "../../numerics/exp";
import { div, mul, splat, sub } from "../../numerics/simd";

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
