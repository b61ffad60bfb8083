// Alpha quantiles with a shape p for each (Baumgarten 2023): p − 1/X is a standard normal cut off at p.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { div, splat, sub } from "../../numerics/simd";

/** X = 1 / (p − y), where y is the normal quantile of u · Φ(p). */
export function alphaFromNormals(shapes: usize, normals: usize, uniforms: usize, out: usize, count: i32): void {
  const one = splat(1);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    // The gap holds a mass of (1 − u) · Φ(p) under a density below 0.4, so it exceeds 1 − u, however y is rounded.
    const gap = f64x2.pmax(sub(one, v128.load(uniforms + at)), sub(v128.load(shapes + at), v128.load(normals + at)));
    v128.store(out + at, div(one, gap));
  }
}
