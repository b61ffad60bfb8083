import { getDouble, setDouble } from "../kernel/memory";

/** Replaces each value by the index of the last of `size` sorted doubles that is not above it, or by 0 if all are. */
export function findPositions(sorted: usize, size: i32, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const x = getDouble(values, i);
    let low = 0;
    // No branch depends on the data, since none could be predicted.
    for (let left = size; left > 1; left -= left >> 1)
      low += (left >> 1) * i32(getDouble(sorted, low + (left >> 1)) <= x);
    setDouble(values, i, f64(low));
  }
}
