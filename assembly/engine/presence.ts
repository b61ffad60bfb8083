// Kernels of outputs that only some samples have.
import { bytesOf, getDouble, setDouble } from "../kernel/memory";
import { add } from "../numerics/simd";

/** The independent batches that an error is taken over, at most. A power of two. @shared */
const BATCHES = 64;

/** Copies the values whose flag in `present` is not zero to the front of `out`, and returns their count. */
export function keepPresent(values: usize, present: usize, out: usize, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    setDouble(out, kept, getDouble(values, i));
    kept += i32(getDouble(present, i) != 0);
  }
  return kept;
}

/**
 * Adds (weight · value, weight) of each present sample to one of `BATCHES` such pairs. Sample i goes to batch
 * `first` + `step` · (i mod `units`), around the list, so that antithetic twins share a batch.
 */
export function addToRatioBatches(
  values: usize,
  weights: usize,
  present: usize,
  count: i32,
  units: i32,
  first: i32,
  step: i32,
  batches: usize,
): void {
  for (let i = 0; i < count; i++) {
    const weight = getDouble(weights, i);
    const counts = i64x2.splat(-i64(i32(getDouble(present, i) != 0) & i32(weight != 0)));
    const batch = batches + bytesOf(2 * ((first + step * (i < units ? i : i - units)) & (BATCHES - 1)));
    v128.store(batch, add(v128.load(batch), v128.and(f64x2(weight * getDouble(values, i), weight), counts)));
  }
}
