import * as v from "valibot";
import { fromUpper } from "../../numerics/tails.js";
import { type Rng, uniformOf } from "../../random/rng.js";
import { parseOptions } from "../../validation/parse.js";
import { defineBinomial } from "./binomial.js";
import { extend } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { chanceField, methodFields } from "./parts/fields.js";

export const bernoulliSchema = v.strictObject({
  /** The chance of a success, from 0 to 1. */
  p: chanceField,
  ...methodFields,
});

export type BernoulliOptions = v.InferInput<typeof bernoulliSchema>;

/**
 * 1 with probability `p`, and otherwise 0.
 * `bernoulli.draw(rng, p)` makes one draw and builds nothing.
 */
export function bernoulli(options: BernoulliOptions): Distribution {
  return createDistribution("bernoulli", bernoulliSchema, options, ({ p }) =>
    extend(defineBinomial(1, p), {
      pdf: (k) => (k === 1 ? p : 1 - p),
      tails: () => fromUpper(p),
    }),
  );
}

/** `bernoulli({ p }).sample(rng)` with nothing built, for parameters that change with each draw. */
bernoulli.draw = (rng: Rng, p: number): number => {
  if (!chanceField.accepts(p)) parseOptions(bernoulliSchema, { p }, "bernoulli");
  return Number(uniformOf(rng) > 1 - p);
};
