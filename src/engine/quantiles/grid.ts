// Where the edges of an output's quantiles and histogram go, from a first look at its values.
import { sum } from "../../numerics/basic.js";
import { evenEdges } from "./histogram.js";
import { planTail, type Tail } from "./tails.js";

/** What is asked of each output's distribution. */
export interface GridRequest {
  levels: readonly number[];
  histogram?: { bins: number; range?: readonly number[] };
}

/** The edges of one output, or of one entry of a series. */
export interface OutputGrid {
  tails: Tail[];
  histogramEdges?: Float64Array;
}

/** Values in rising order. */
export interface SortedSample {
  values: Float64Array;
  /** Each value's likelihood ratio, under importance sampling. */
  weights?: Float64Array;
}

export function sortSample(values: Float64Array, weights?: Float64Array): SortedSample {
  if (!weights) return { values: values.slice().sort() };
  const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  return { values: Float64Array.from(order, (i) => values[i]), weights: Float64Array.from(order, (i) => weights[i]) };
}

/** Whether the edges depend on the values. A histogram with a range of its own needs no look at them. */
export function needsValues({ levels, histogram }: GridRequest): boolean {
  return levels.length > 0 || (histogram !== undefined && histogram.range === undefined);
}

/** The weights of a `conditional` sample are relative. A `coarse` grid has a quarter of the edges, for a long series. */
export function planGrid(
  { levels, histogram }: GridRequest,
  sample: SortedSample,
  style: { conditional: boolean; coarse: boolean },
): OutputGrid {
  const { values, weights } = sample;
  const total = style.conditional && weights ? sum(weights) : values.length;
  const [lowest, highest] = [values[0], values[values.length - 1]];
  // A bin leaves out its lower edge, so the range starts a little below the lowest value.
  const margin = (highest - lowest || Math.abs(lowest) || 1) / 1000;
  return {
    tails: levels.map((level) => planTail(level, { values, weights, total }, style.coarse)),
    histogramEdges: histogram && evenEdges(histogram.bins, histogram.range ?? [lowest - margin, highest]),
  };
}
