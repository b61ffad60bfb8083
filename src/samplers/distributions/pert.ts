import * as v from "valibot";
import { invalid } from "../../errors.js";
import { real } from "../../validation/fields.js";
import { defineBeta } from "./beta.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, orderedBounds, positionField } from "./parts/fields.js";

export const pertSchema = v.strictObject({
  /** Within ±1e100. */
  min: positionField,
  /** The most likely value, from `min` to `max`. */
  mode: positionField,
  /** Above `min`, and within ±1e100. */
  max: positionField,
  /** The weight of `mode` in the mean, from 0 to 1e12. A larger one gives a sharper peak. Default: 4. */
  shape: v.optional(real({ min: 0, max: 1e12 }), 4),
  ...methodFields,
});

export type PertOptions = v.InferInput<typeof pertSchema>;

/** The PERT distribution of a three-point estimate: a beta with the mean (min + shape · mode + max) / (shape + 2). */
export function pert(options: PertOptions): Distribution {
  return createDistribution("pert", pertSchema, options, (fields) => {
    const { mode, shape } = fields;
    const [min, max] = orderedBounds("pert", fields);
    if (mode < min || mode > max) throw invalid("pert.mode", mode, `from min to max, ${min} to ${max}`);
    const width = max - min;
    return defineBeta(1 + shape * ((mode - min) / width), 1 + shape * ((max - mode) / width), [min, max]);
  });
}
