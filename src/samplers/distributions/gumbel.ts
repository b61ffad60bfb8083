import * as v from "valibot";
import { exp, log, square } from "../../numerics/elementary.js";
import { swapped } from "../../numerics/tails.js";
import { located } from "./parts/change.js";
import { closedForm, exponentialQuantiles } from "./parts/closed-form.js";
import { type Definition, extend, type Probabilities, WHOLE_LINE } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { exponentialQuantile, exponentialTails } from "./parts/hazard.js";

export const gumbelSchema = v.strictObject({
  ...locationScaleFields,
  ...methodFields,
});

export type GumbelOptions = v.InferInput<typeof gumbelSchema>;

const EULER_GAMMA = 0.5772156649015329;

/** Minus the logarithm of an exponential. */
function defineStandard(): Definition {
  const definition: Probabilities = {
    support: WHOLE_LINE,
    logPdf: (z) => -z - exp(-z),
    tails: (z) => swapped(exponentialTails(exp(-z))),
  };
  return extend(definition, {
    quantile: (level) => -log(exponentialQuantile(swapped(level))),
    moments: () => ({ mean: EULER_GAMMA, variance: square(Math.PI) / 6 }),
    inversion: closedForm(definition, (kernel, block, count, upper) => {
      exponentialQuantiles(kernel, block, count, !upper);
      kernel.wasm.logBlock(block, block, count);
      kernel.wasm.affineBlock(block, block, count, -1, 0);
    }),
  });
}

/** Gumbel's distribution of maxima, with distribution function exp(−exp(−z)) for z = (x − location) / scale. */
export function gumbel(options: GumbelOptions = {}): Distribution {
  return createDistribution("gumbel", gumbelSchema, options, (placement) => located(defineStandard(), placement));
}
