import type { MeanWithError } from "../../statistics/estimate.js";
import type { Histogram } from "../../statistics/summary.js";

export function evenEdges(bins: number, [low, high]: readonly number[]): Float64Array {
  return Float64Array.from({ length: bins + 1 }, (_, i) => (i === bins ? high : low + ((high - low) * i) / bins));
}

/** `probabilityOf` gives the share of the samples that are above so many of the edges, and no more. */
export function estimateHistogram(edges: Float64Array, probabilityOf: (cell: number) => MeanWithError): Histogram {
  const bins = Array.from({ length: edges.length - 1 }, (_, bin) => probabilityOf(bin + 1));
  const blind = bins.filter(({ stdError }) => !(stdError > 0)).length;
  const message = `${blind} of the bins were empty or never varied, so their error is unknown rather than zero.`;
  return {
    edges: [...edges],
    probabilities: bins.map(({ value }) => value),
    stdErrors: bins.map(({ stdError }) => stdError),
    below: probabilityOf(0).value,
    above: probabilityOf(edges.length).value,
    warnings: blind > 0 ? [{ code: "few-nonzero-samples", message }] : [],
  };
}
