import * as v from "valibot";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, scaleFields } from "./parts/fields.js";
import { defineWeibull } from "./weibull.js";

export const rayleighSchema = v.strictObject({
  ...scaleFields,
  ...methodFields,
});

export type RayleighOptions = v.InferInput<typeof rayleighSchema>;

/** Rayleigh's distribution: the length of two normals with standard deviation `scale`. */
export function rayleigh(options: RayleighOptions = {}): Distribution {
  return createDistribution("rayleigh", rayleighSchema, options, ({ scale }) => defineWeibull(2, Math.SQRT2 * scale));
}
