import type { Address, Kernel } from "../../kernel/kernel.js";
import type { Warning } from "../../statistics/estimate.js";
import type { ErrorBar } from "../results.js";
import { sumCells } from "./cells.js";

export interface Histogram {
  /** One more than the bins. A bin includes its upper edge. */
  edges: number[];
  /** The chance of each bin, and its standard error. */
  probabilities: number[];
  stdErrors: number[];
  /** The chance of being at or below the first edge, and above the last. */
  below: number;
  above: number;
  warnings: Warning[];
}

export function evenEdges(bins: number, [low, high]: readonly number[]): Float64Array {
  return Float64Array.from({ length: bins + 1 }, (_, i) => (i === bins ? high : low + ((high - low) * i) / bins));
}

/** Appends a block's weight in each cell. */
export function sumHistogram(
  kernel: Kernel,
  edges: Float64Array,
  values: Address,
  weights: Address,
  count: number,
  sums: number[],
): void {
  const cells = sumCells(kernel, values, weights, count, edges, 0);
  for (let cell = 0; cell <= edges.length; cell++) sums.push(cells[2 * cell]);
}

/** `nextMean` gives the means of the sums of `sumHistogram`, in turn. */
export function estimateHistogram(edges: Float64Array, nextMean: () => ErrorBar & { value: number }): Histogram {
  const below = nextMean().value;
  const bins = Array.from({ length: edges.length - 1 }, () => nextMean());
  const blind = bins.filter(({ stdError }) => stdError === 0).length;
  const message = `${blind} of the bins were empty or never varied, so their error is unknown rather than zero.`;
  return {
    edges: [...edges],
    probabilities: bins.map(({ value }) => value),
    stdErrors: bins.map(({ stdError }) => stdError),
    below,
    above: nextMean().value,
    warnings: blind > 0 ? [{ code: "few-nonzero-samples", message }] : [],
  };
}
