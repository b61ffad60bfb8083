import * as v from "valibot";
import { log, log1p, square } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { closedForm, exponentialQuantiles } from "./parts/closed-form.js";
import { type Definition, extend, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { exponentialTails } from "./parts/hazard.js";
import { logPower } from "./parts/logs.js";
import { discreteQuantile } from "./parts/solve.js";

export const geometricSchema = v.strictObject({
  /** The chance of a success, from 1e-14 to 1. Below that, counts would pass 2^53. */
  p: real({ min: 1e-14, max: 1 }),
  ...methodFields,
});

export type GeometricOptions = v.InferInput<typeof geometricSchema>;

/** An exponential, rounded up. */
function defineGeometric(p: number): Definition {
  const rate = -log1p(-p);
  const definition: Probabilities = {
    support: [1, p === 1 ? 1 : Infinity],
    discrete: true,
    logPdf: (k) => log(p) + logPower(-rate, k - 1),
    tails: (k) => exponentialTails(rate * k),
  };
  return extend(definition, {
    quantile: discreteQuantile(definition, 1),
    moments: () => ({ mean: 1 / p, variance: (1 - p) / square(p) }),
    inversion: closedForm(definition, (kernel, block, count, upper) => {
      exponentialQuantiles(kernel, block, count, upper, 1 / rate);
      kernel.wasm.ceilDraws(block, count);
      kernel.wasm.clampDraws(block, count, 1, Infinity);
    }),
  });
}

/** The number of trials up to and including the first success: 1, 2, …. */
export function geometric(options: GeometricOptions): Distribution {
  return createDistribution("geometric", geometricSchema, options, ({ p }) => defineGeometric(p));
}
