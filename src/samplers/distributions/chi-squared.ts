import * as v from "valibot";
import { createLaw, type Distribution } from "./parts/distribution.js";
import { methodFields, shapeField } from "./parts/fields.js";
import { gammaPowerLaw } from "./parts/powers.js";

export const chiSquaredSchema = v.strictObject({
  /** The degrees of freedom, from 1e-60 to 1e15. */
  df: shapeField,
  ...methodFields,
});

export type ChiSquaredOptions = v.InferInput<typeof chiSquaredSchema>;

/** The χ² law. */
export function chiSquared(options: ChiSquaredOptions): Distribution {
  return createLaw("chiSquared", chiSquaredSchema, options, ({ df }) =>
    gammaPowerLaw(df / 2, 1, 2, { mean: df, variance: 2 * df }),
  );
}
