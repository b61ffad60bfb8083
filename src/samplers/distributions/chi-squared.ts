import * as v from "valibot";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, shapeField } from "./parts/fields.js";
import { defineGammaPower } from "./parts/powers.js";

export const chiSquaredSchema = v.strictObject({
  /** The degrees of freedom, from 1e-60 to 1e15. */
  df: shapeField,
  ...methodFields,
});

export type ChiSquaredOptions = v.InferInput<typeof chiSquaredSchema>;

/** The χ² distribution. */
export function chiSquared(options: ChiSquaredOptions): Distribution {
  return createDistribution("chiSquared", chiSquaredSchema, options, ({ df }) =>
    defineGammaPower(df / 2, 1, 2, { mean: df, variance: 2 * df }),
  );
}
