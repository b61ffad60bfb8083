import type { Address, Kernel } from "../../kernel/kernel.js";

/**
 * For each cell between the rising `edges`, and the one beyond each end: its weight, and its weighted sum of value −
 * origin. A cell includes its upper edge. The view is for use at once.
 */
export function sumCells(
  kernel: Kernel,
  values: Address,
  weights: Address,
  count: number,
  edges: Float64Array,
  origin: number,
): Float64Array {
  const length = 2 * (edges.length + 1);
  const cells = kernel.filled(length, 0);
  kernel.wasm.addToCells(values, weights, count, kernel.copyIn(edges), edges.length, origin, cells);
  return kernel.view(cells, length);
}
