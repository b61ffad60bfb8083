// Monte Carlo tests (Barnard 1963).
import * as v from "valibot";
import { withKernel } from "../../kernel/kernel.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { ROUNDING } from "../../statistics/estimate.js";
import { oneOf, real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { checkStatistic, functionField } from "./statistic.js";

const TIE = 1e-10;

const schema = v.strictObject({
  /** The statistic of the data. */
  observed: real(),
  /** Draws the statistic once under the null hypothesis: from a model, say, or by shuffling labels. */
  simulate: functionField<Rng>(),
  /** From 1 to 1e7. Default: 9,999. */
  replications: v.optional(whole({ min: 1, max: 1e7 }), 9999),
  /** Which values speak against the hypothesis. `"two-sided"` doubles the smaller tail. Default: `"greater"`. */
  alternative: v.optional(oneOf(["greater", "less", "two-sided"]), "greater"),
});

export type MonteCarloTestOptions = v.InferInput<typeof schema>;

export interface MonteCarloTestResult {
  /** Under the hypothesis, its chance of being α or less is at most α, however few the replications. Never 0. */
  pValue: number;
  /** Its Monte Carlo error. */
  stdError: number;
  /** The simulated statistics. */
  values: Float64Array;
}

/** The p-value of a statistic: its rank among values simulated under the null hypothesis. */
export function monteCarloTest(rng: Rng, options: MonteCarloTestOptions): MonteCarloTestResult {
  const { observed, simulate, replications, alternative } = parseOptions(schema, options);
  withKernel(() => streamOf(rng));
  const values = Float64Array.from({ length: replications }, () => checkStatistic(simulate(rng), "simulate"));
  // A sum in another order may differ by rounding, and is still a tie. The statistic's spread stands in for the size
  // of terms that have cancelled.
  const distances = values.map((x) => Math.abs(x - observed)).sort();
  const slack = ROUNDING * Math.abs(observed) + TIE * distances[replications >> 1];
  const tail = (sign: number): number =>
    values.reduce((count, x) => count + Number(sign * (x - observed) >= -slack), 1) / (replications + 1);
  const sides = alternative === "two-sided" ? 2 : 1;
  const share = sides === 2 ? Math.min(tail(1), tail(-1)) : tail(alternative === "less" ? -1 : 1);
  return {
    pValue: Math.min(1, sides * share),
    stdError: sides * Math.sqrt((share * Math.max(1 - share, 1 / (replications + 1))) / replications),
    values,
  };
}
