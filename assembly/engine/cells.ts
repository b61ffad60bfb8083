import { bytesOf, getDouble } from "../kernel/memory";

/**
 * Adds each value to its cell: cell i holds the values above i of the rising `edges`. A cell is two doubles, its weight
 * and its weighted sum of value − origin. There are `edgeCount` edges, at least one, and one cell more.
 */
export function addToCells(
  values: usize,
  weights: usize,
  count: i32,
  edges: usize,
  edgeCount: i32,
  origin: f64,
  cells: usize,
): void {
  for (let i = 0; i < count; i++) {
    const x = getDouble(values, i);
    // A binary search with no branch on the data, which would be mispredicted half the time.
    let below = 0;
    for (let span = edgeCount; span > 1; span -= span >> 1) {
      below += (span >> 1) & -i32(getDouble(edges, below + (span >> 1) - 1) < x);
    }
    const cell = cells + 2 * bytesOf(below + i32(getDouble(edges, below) < x));
    const weight = getDouble(weights, i);
    v128.store(cell, f64x2.add(v128.load(cell), f64x2(weight, weight * (x - origin))));
  }
}
