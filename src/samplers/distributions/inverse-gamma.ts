import * as v from "valibot";
import { square } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, scaleFields } from "./parts/fields.js";
import { defineGammaPower } from "./parts/powers.js";

export const inverseGammaSchema = v.strictObject({
  /** From 0.1 to 1e15. */
  shape: real({ min: 0.1, max: 1e15 }),
  ...scaleFields,
  ...methodFields,
});

export type InverseGammaOptions = v.InferInput<typeof inverseGammaSchema>;

/** The distribution of `scale` over a standard gamma. */
export function inverseGamma(options: InverseGammaOptions): Distribution {
  return createDistribution("inverseGamma", inverseGammaSchema, options, ({ shape, scale }) => {
    const mean = scale / Math.max(shape - 1, 0);
    return defineGammaPower(shape, -1, scale, { mean, variance: square(mean) / Math.max(shape - 2, 0) });
  });
}
