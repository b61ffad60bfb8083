import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { logInRange } from "../../numerics/log";
import { add, mul, splat, sub } from "../../numerics/simd";

/**
 * Raises (`sign` 1) or lowers (−1) `extremes` to each step's extreme, drawn by inversion from the law of a Brownian
 * bridge from a to b: (a + b ± √((b − a)² − 2 · variance · ln u)) / 2 (Beaglehole, Dybvig and Zhou 1997).
 */
export function bridgeExtremes(
  path: usize,
  variances: usize,
  uniforms: usize,
  steps: i32,
  extremes: usize,
  count: i32,
  sign: f64,
): void {
  const signs = splat(sign);
  const half = splat(0.5);
  for (let step = 0; step < steps; step++, path += ROW_BYTES, variances += ROW_BYTES, uniforms += ROW_BYTES) {
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const a = mul(v128.load(path + at), signs);
      const b = mul(v128.load(path + at, ROW_BYTES), signs);
      const spread = mul(v128.load(variances + at), logInRange(v128.load(uniforms + at)));
      const peak = mul(add(add(a, b), f64x2.sqrt(sub(mul(sub(b, a), sub(b, a)), add(spread, spread)))), half);
      // A bankrupt asset's logarithm is −∞, which makes the peak NaN: pmax then keeps the larger end.
      const highest = f64x2.pmax(f64x2.pmax(a, b), peak);
      v128.store(extremes + at, mul(f64x2.max(mul(v128.load(extremes + at), signs), highest), signs));
    }
  }
}
