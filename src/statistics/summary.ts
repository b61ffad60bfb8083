// What a result says of one output.
import type { Estimate, Warning } from "./estimate.js";

export interface QuantileEstimate extends Estimate {
  level: number;
  /** The mean of the tail beyond the quantile: the upper tail from a level of 0.5 up, and otherwise the lower. */
  expectedShortfall: Estimate;
}

export interface Histogram {
  /** One more than the bins. A bin includes its upper edge. */
  edges: number[];
  /** The probability of each bin, and its standard error. */
  probabilities: number[];
  stdErrors: number[];
  /** The probability of being at or below the first edge, and above the last. */
  below: number;
  above: number;
  warnings: Warning[];
}

/** The mean of one output, and what else was asked of its distribution. */
export interface OutputSummary extends Estimate {
  /** How many samples had this output, if some did not. Every figure here is then conditional on having it. */
  count?: number;
  quantiles?: QuantileEstimate[];
  histogram?: Histogram;
  /** With `keepValues`: what each sample gave, or NaN where it did not have this output. */
  values?: Float64Array;
}
