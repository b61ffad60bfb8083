import * as v from "valibot";
import { real } from "../../validation/fields.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { defineOddsPower } from "./parts/powers.js";

export const fisherFSchema = v.strictObject({
  /** The numerator's degrees of freedom, from 1e-6 to 1e12. */
  df1: real({ min: 1e-6, max: 1e12 }),
  /** The denominator's, from 0.2 to 1e12. */
  df2: real({ min: 0.2, max: 1e12 }),
  ...methodFields,
});

export type FisherFOptions = v.InferInput<typeof fisherFSchema>;

/** The F distribution: that of the ratio of two χ² variables, each over its degrees of freedom. */
export function fisherF(options: FisherFOptions): Distribution {
  return createDistribution("fisherF", fisherFSchema, options, ({ df1, df2 }) =>
    defineOddsPower(df1 / 2, df2 / 2, 1, df2 / df1),
  );
}
