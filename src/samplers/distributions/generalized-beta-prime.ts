import * as v from "valibot";
import { real } from "../../validation/fields.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { checkTail, methodFields, scaleFields } from "./parts/fields.js";
import { defineOddsPower } from "./parts/powers.js";

export const generalizedBetaPrimeSchema = v.strictObject({
  /** The first shape of B, from 1e-6 to 1e12. */
  alpha: real({ min: 1e-6, max: 1e12 }),
  /** Its second shape, from 1e-6 to 1e12. The upper tail falls as x^(−power · beta). */
  beta: real({ min: 1e-6, max: 1e12 }),
  /** From 0.1 to 1,000. Default: 1, the beta prime distribution. */
  power: v.optional(real({ min: 0.1, max: 1000 }), 1),
  ...scaleFields,
  ...methodFields,
});

export type GeneralizedBetaPrimeOptions = v.InferInput<typeof generalizedBetaPrimeSchema>;

/** McDonald's generalised beta distribution of the second kind: that of scale · (B / (1 − B))^(1/power) for a beta B. */
export function generalizedBetaPrime(options: GeneralizedBetaPrimeOptions): Distribution {
  return createDistribution(
    "generalizedBetaPrime",
    generalizedBetaPrimeSchema,
    options,
    ({ alpha, beta, power, scale }) => {
      const definition = defineOddsPower(alpha, beta, power, scale);
      checkTail("generalizedBetaPrime", definition, "Raise beta or power.");
      return definition;
    },
  );
}
