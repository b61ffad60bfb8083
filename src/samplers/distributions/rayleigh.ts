import * as v from "valibot";
import { createLaw, type Distribution } from "./parts/distribution.js";
import { methodFields, scaleFields } from "./parts/fields.js";
import { weibullLaw } from "./weibull.js";

export const rayleighSchema = v.strictObject({
  ...scaleFields,
  ...methodFields,
});

export type RayleighOptions = v.InferInput<typeof rayleighSchema>;

/** Rayleigh's law: the length of two normals with standard deviation `scale`. */
export function rayleigh(options: RayleighOptions = {}): Distribution {
  return createLaw("rayleigh", rayleighSchema, options, ({ scale }) => weibullLaw(2, Math.SQRT2 * scale));
}
