// Kinderman and Monahan (1977): if (u, v) is uniform on 0 < u² < f(centre + v / u), then centre + v / u has density f.
import { getDouble, setDouble } from "../memory";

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
  for (let i = 0; i < count; i++) {
    const u = getDouble(pairs, 2 * i);
    const offset = (left + (right - left) * getDouble(pairs, 2 * i + 1)) / u;
    // The u at which the ray through (u, v) leaves the rectangle. The other side's ratio is not positive.
    const exit = offset == 0 ? 1 : min(max(left / offset, right / offset), 1);
    setDouble(points, i, centre + offset);
    setDouble(levels, i, u * u);
    setDouble(hats, i, exit * exit);
  }
}
