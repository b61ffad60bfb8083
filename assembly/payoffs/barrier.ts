// The chance that a path stays clear of a barrier. `side` is 1 for a barrier above the path and −1 for one below.
// Touching the barrier counts as crossing it.
import { expVector } from "../math/exp";
import { div, mul, splat, sub } from "../math/simd";
import { bytesOf, getInt, VECTOR_BYTES } from "../memory";
import { ROW_BYTES, rowAt } from "../rows";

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
