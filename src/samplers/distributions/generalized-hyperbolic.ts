import * as v from "valibot";
import { invalid } from "../../errors.js";
import { real } from "../../validation/fields.js";
import type { Sampler } from "../core/sampler.js";
import { hatOf, logBump } from "./generalized-inverse-gaussian.js";
import { createSampler } from "./parts/distribution.js";
import { positionField } from "./parts/fields.js";

export const generalizedHyperbolicSchema = v.strictObject({
  /** Within ±1e6: −½ gives the normal inverse Gaussian distribution, and 1 the hyperbolic. */
  lambda: real({ min: -1e6, max: 1e6 }),
  /** How fast the tails fall, from 1e-6 to 1e6. */
  alpha: real({ min: 1e-6, max: 1e6 }),
  /** The skew, smaller in size than `alpha`. Default: 0. */
  beta: v.optional(real({ min: -1e6, max: 1e6 }), 0),
  /** The scale, from 1e-6 to 1e6. Default: 1. */
  delta: v.optional(real({ min: 1e-6, max: 1e6 }), 1),
  /** Within ±1e100. Default: 0. */
  location: v.optional(positionField, 0),
});

export type GeneralizedHyperbolicOptions = v.InferInput<typeof generalizedHyperbolicSchema>;

/** Barndorff-Nielsen's generalised hyperbolic distribution. It offers draws alone. */
export function generalizedHyperbolic(options: GeneralizedHyperbolicOptions): Sampler {
  return createSampler(
    "generalizedHyperbolic",
    generalizedHyperbolicSchema,
    options,
    ({ lambda, alpha, beta, delta, location }) => {
      if (!(Math.abs(beta) < alpha))
        throw invalid("generalizedHyperbolic.beta", beta, `smaller in size than alpha, which is ${alpha}`);
      const gamma = Math.sqrt((alpha - beta) * (alpha + beta));
      const hat = hatOf(logBump(lambda, delta * gamma, delta / gamma));
      return (kernel, stream, out, count) => {
        kernel.wasm.fillGeneralizedHyperbolic(stream, out, count, kernel.copyIn(hat), beta);
        kernel.wasm.affineBlock(out, out, count, 1, location);
      };
    },
  );
}
