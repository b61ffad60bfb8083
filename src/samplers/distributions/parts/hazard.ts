// Distributions that are a formula in one standard exponential E: P(X > x) = exp(−H(x)), and X is the inverse of H at E.
import { exp, expm1, log, log1p } from "../../../numerics/elementary.js";
import type { Tails } from "../../../numerics/tails.js";
import { closedForm, exponentialQuantiles } from "./closed-form.js";
import { type Definition, extend, type InPlace, type MeanAndVariance, type Probabilities } from "./definition.js";

export interface Hazard {
  /** The lower end of the support. */
  start: number;
  /** H. */
  cumulative(x: number): number;
  /** The logarithm of its derivative. */
  logRate(x: number): number;
  inverse(hazard: number): number;
  /** `inverse` of each value. */
  block: InPlace;
  moments(): MeanAndVariance;
}

export function exponentialTails(x: number): Tails {
  return { lower: -expm1(-x), upper: exp(-x) };
}

export function exponentialQuantile({ lower, upper }: Tails): number {
  return lower < upper ? -log1p(-lower) : -log(upper);
}

export function defineHazard({ start, cumulative, logRate, inverse, block, moments }: Hazard): Definition {
  const definition: Probabilities = {
    support: [start, Infinity],
    logPdf: (x) => logRate(x) - cumulative(x),
    tails: (x) => exponentialTails(cumulative(x)),
  };
  return extend(definition, {
    quantile: (level) => inverse(exponentialQuantile(level)),
    moments,
    inversion: closedForm(definition, (kernel, values, count, upper) => {
      exponentialQuantiles(kernel, values, count, upper);
      block(kernel, values, count);
    }),
  });
}
