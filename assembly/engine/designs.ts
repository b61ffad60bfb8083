// Kernels of the sampling designs.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../kernel/memory";
import { add, mul, mulAdd, splat, sumLanes } from "../numerics/simd";

const BELOW_ONE = 0.9999999999999999;

/** Moves uniform i into stratum `start + i` of `strata` equal ones. */
export function stratify(uniforms: usize, count: i32, start: f64, strata: f64): void {
  const width = 1 / strata;
  for (let i = 0; i < count; i++) {
    setDouble(uniforms, i, min((start + f64(i) + getDouble(uniforms, i)) * width, BELOW_ONE));
  }
}

/** out[i] is the mean of values[i] and its antithetic twin, values[pairs + i]. */
export function averagePairs(values: usize, out: usize, pairs: i32): void {
  const twins = values + bytesOf(pairs);
  const half = splat(0.5);
  for (let at: usize = 0; at < bytesOf(pairs); at += VECTOR_BYTES) {
    v128.store(out + at, mul(add(v128.load(values + at), v128.load(twins + at)), half));
  }
}

export function dotProduct(x: usize, y: usize, count: i32): f64 {
  let sums = splat(0);
  for (let at: usize = 0; at < bytesOf(count & ~1); at += VECTOR_BYTES) {
    sums = mulAdd(v128.load(x + at), v128.load(y + at), sums);
  }
  return sumLanes(sums) + (count & 1 ? getDouble(x, count - 1) * getDouble(y, count - 1) : 0);
}

/** Zeroes the values whose weight is zero: a proposal may reach points where they are infinite or undefined. */
export function dropUnweighted(values: usize, weights: usize, count: i32): void {
  const zero = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(values + at, v128.and(v128.load(values + at), f64x2.ne(v128.load(weights + at), zero)));
  }
}
