import * as v from "valibot";
import { either, real } from "../../validation/fields.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { checkTail, methodFields, scaleFields } from "./parts/fields.js";
import { defineGammaPower } from "./parts/powers.js";

export const generalizedGammaSchema = v.strictObject({
  /** The shape of G, from 1e-6 to 1e12. */
  shape: real({ min: 1e-6, max: 1e12 }),
  /** From 0.1 to 1,000 in size, with either sign. */
  power: either(real({ min: 0.1, max: 1000 }), real({ min: -1000, max: -0.1 })),
  ...scaleFields,
  ...methodFields,
});

export type GeneralizedGammaOptions = v.InferInput<typeof generalizedGammaSchema>;

/** Stacy's generalised gamma distribution: that of scale · G^(1/power) for a standard gamma G. */
export function generalizedGamma(options: GeneralizedGammaOptions): Distribution {
  return createDistribution("generalizedGamma", generalizedGammaSchema, options, ({ shape, power, scale }) => {
    const definition = defineGammaPower(shape, power, scale);
    checkTail("generalizedGamma", definition, "Raise shape, or the size of power.");
    return definition;
  });
}
