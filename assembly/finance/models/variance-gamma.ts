import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { add, mulAdd, mul, splat } from "../../numerics/simd";

/** The row after `logs` becomes logs + drift + skew · g + deviation · √g · z, for the gamma clock's advance g. */
export function varianceGammaStep(
  logs: usize,
  gammas: usize,
  normals: usize,
  count: i32,
  drift: f64,
  skew: f64,
  deviation: f64,
): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const g = v128.load(gammas + at);
    const move = mulAdd(
      mul(f64x2.sqrt(g), splat(deviation)),
      v128.load(normals + at),
      mulAdd(g, splat(skew), splat(drift)),
    );
    v128.store(logs + at, add(v128.load(logs + at), move), ROW_BYTES);
  }
}
