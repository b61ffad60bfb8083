// Kinderman and Monahan (1977): if (u, v) is uniform on 0 < u² < f(centre + v / u), then centre + v / u has density f.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { add, div, firstLanes, mul, mulAdd, secondLanes, splat } from "../../numerics/simd";

/** Candidates from pairs of uniforms, in the rectangle (0, 1) × (left, right), for a density of height at most 1. */
export function proposeRatios(
  pairs: usize,
  points: usize,
  levels: usize,
  hats: usize,
  count: i32,
  centre: f64,
  left: f64,
  right: f64,
): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const first = v128.load(pairs + 2 * at);
    const second = v128.load(pairs + 2 * at, VECTOR_BYTES);
    const u = firstLanes(first, second);
    const offset = div(mulAdd(secondLanes(first, second), splat(right - left), splat(left)), u);
    // The u at which the ray through (u, v) leaves the rectangle. The other side's ratio is not positive.
    const exit = f64x2.pmin(splat(1), f64x2.pmax(div(splat(left), offset), div(splat(right), offset)));
    v128.store(points + at, add(splat(centre), offset));
    v128.store(levels + at, mul(u, u));
    v128.store(hats + at, mul(exit, exit));
  }
}
