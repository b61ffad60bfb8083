// The test of a rejection sampler, over a block of candidates: each has a point, a hat there, and a level under the hat.
import { fail, Fault } from "../../kernel/host";
import { getDouble, setDouble } from "../../kernel/memory";

/** Moves each point outside [lower, upper] to `inside`, where the density can be evaluated, and makes sure it is rejected. */
export function confineCandidates(
  points: usize,
  levels: usize,
  hats: usize,
  count: i32,
  lower: f64,
  upper: f64,
  inside: f64,
): void {
  for (let i = 0; i < count; i++) {
    const x = getDouble(points, i);
    if (x >= lower && x <= upper) continue;
    setDouble(points, i, inside);
    setDouble(levels, i, Infinity);
    setDouble(hats, i, Infinity);
  }
}

/** Writes the points whose level is under the density's height, and returns how many. `out` needs room for `count`. */
export function keepAccepted(points: usize, levels: usize, hats: usize, heights: usize, out: usize, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const height = getDouble(heights, i);
    if (!(height <= getDouble(hats, i))) fail(Fault.AboveHat, getDouble(points, i));
    // Storing every point spares a branch that cannot be predicted.
    setDouble(out, kept, getDouble(points, i));
    kept += i32(getDouble(levels, i) < height);
  }
  return kept;
}
