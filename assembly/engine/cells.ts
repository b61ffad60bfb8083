// Kernels of quantiles and histograms. Rising edges divide the line into cells: cell i holds the values above i of them.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setDouble, VECTOR_BYTES } from "../kernel/memory";
import { add, mulAdd, splat } from "../numerics/simd";

/** One step of a binary search, with no branch on the data, which would be mispredicted half the time. */
function narrow(edge: usize, step: usize, x: f64): usize {
  return edge + (step & usize(-i32(load<f64>(edge + step - DOUBLE_BYTES) < x)));
}

/** `edge` is the first edge at or above x, or else the last. */
function addToCell(x: f64, weight: f64, edge: usize, edges: usize, cells: usize): void {
  const offset = x - load<f64>(edge);
  const cell = cells + 2 * (edge - edges) + VECTOR_BYTES * usize(offset > 0);
  v128.store(cell, add(v128.load(cell), f64x2(weight, weight * offset)));
}

/** A cell is two doubles: its weight, and its weighted sum of value − edge, for its upper edge or else the last. */
function fillCells(values: usize, weights: usize, count: i32, edges: usize, edgeCount: i32, cells: usize): void {
  memory.fill(cells, 0, bytesOf(2 * edgeCount + 2));
  // Four searches at once, because each step of one waits for a load.
  for (let i = 0; i < count; i += 4) {
    const x0 = getDouble(values, i);
    const x1 = getDouble(values, i + 1);
    const x2 = getDouble(values, i + 2);
    const x3 = getDouble(values, i + 3);
    let e0 = edges;
    let e1 = edges;
    let e2 = edges;
    let e3 = edges;
    for (let span = edgeCount; span > 1; span -= span >> 1) {
      const step = bytesOf(span >> 1);
      e0 = narrow(e0, step, x0);
      e1 = narrow(e1, step, x1);
      e2 = narrow(e2, step, x2);
      e3 = narrow(e3, step, x3);
    }
    addToCell(x0, getDouble(weights, i), e0, edges, cells);
    if (i + 1 < count) addToCell(x1, getDouble(weights, i + 1), e1, edges, cells);
    if (i + 2 < count) addToCell(x2, getDouble(weights, i + 2), e2, edges, cells);
    if (i + 3 < count) addToCell(x3, getDouble(weights, i + 3), e3, edges, cells);
  }
}

/** Writes the weight in each of the `edgeCount` + 1 cells to `out`. `work` has room for 2 · edgeCount + 2 doubles. */
export function sumBins(
  values: usize,
  weights: usize,
  count: i32,
  edges: usize,
  edgeCount: i32,
  work: usize,
  out: usize,
): void {
  fillCells(values, weights, count, edges, edgeCount, work);
  for (let cell = 0; cell <= edgeCount; cell++) setDouble(out, cell, getDouble(work, 2 * cell));
}

/**
 * Writes a pair to `out` for each of `picks`. Pick i gives the weight above edge i and the weighted excess over it; pick
 * edgeCount + i gives the weight at or below it and the weighted deficit. `work` has room for 6 · edgeCount + 2 doubles.
 */
export function sumTails(
  values: usize,
  weights: usize,
  count: i32,
  edges: usize,
  edgeCount: i32,
  picks: usize,
  pickCount: i32,
  work: usize,
  out: usize,
): void {
  const cells = work + bytesOf(4 * edgeCount);
  fillCells(values, weights, count, edges, edgeCount, cells);
  // Each tail is summed from its own end, so that a small one is not the difference of two large sums.
  const last = edgeCount - 1;
  let above = getDouble(cells, 2 * edgeCount);
  let excess = getDouble(cells, 2 * edgeCount + 1);
  let below = getDouble(cells, 0);
  let deficit = -getDouble(cells, 1);
  for (let up = 0, down = last; ; up++, down--) {
    v128.store(work + bytesOf(2 * down), f64x2(above, excess));
    v128.store(work + bytesOf(2 * (edgeCount + up)), f64x2(below, deficit));
    if (down == 0) break;
    above += getDouble(cells, 2 * down);
    excess += above * (getDouble(edges, down) - getDouble(edges, down - 1)) + getDouble(cells, 2 * down + 1);
    deficit += below * (getDouble(edges, up + 1) - getDouble(edges, up)) - getDouble(cells, 2 * up + 3);
    below += getDouble(cells, 2 * up + 2);
  }
  for (let i = 0; i < pickCount; i++) v128.store(out + bytesOf(2 * i), v128.load(work + bytesOf(2 * getInt(picks, i))));
}

/** Adds a batch's `length` sums, an even count, to three arrays in a row: of the sums, their squares, and each times `size`. */
export function addBatchSums(sums: usize, length: i32, size: f64, totals: usize): void {
  const bytes = bytesOf(length);
  const sizes = splat(size);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const x = v128.load(sums + at);
    const total = totals + at;
    v128.store(total, add(v128.load(total), x));
    v128.store(total + bytes, mulAdd(x, x, v128.load(total + bytes)));
    v128.store(total + 2 * bytes, mulAdd(x, sizes, v128.load(total + 2 * bytes)));
  }
}
