import { getDouble, setDouble } from "../kernel/memory";

/**
 * Systematic resampling (Kitagawa 1996): the index, as a double, of the weight that holds each of `count` evenly spaced
 * marks. The weights have mean 1, and the first mark is at `offset`, in (0, 1). A zero weight is never chosen.
 */
export function resampleSystematic(weights: usize, out: usize, count: i32, offset: f64): void {
  let filled = 0;
  let last = 0;
  let sum = 0.0;
  for (let i = 0; i < count; i++) {
    if (getDouble(weights, i) > 0) last = i;
    sum += getDouble(weights, i);
    while (filled < count && f64(filled) + offset < sum) setDouble(out, filled++, f64(i));
  }
  // Rounding can leave the sum just short of the last mark.
  while (filled < count) setDouble(out, filled++, f64(last));
}
