import * as v from "valibot";
import { exp } from "../../numerics/elementary.js";
import { logGammaRatio } from "../../numerics/log-gamma.js";
import { real } from "../../validation/fields.js";
import { located } from "./parts/change.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { gammaRadius, powerProbabilities } from "./parts/powers.js";
import { defineSigned } from "./parts/signed.js";

export const exponentialPowerSchema = v.strictObject({
  /** From 0.1 to 1,000. At 1 the distribution is Laplace's, and at 2 it is normal. */
  shape: real({ min: 0.1, max: 1000 }),
  ...locationScaleFields,
  ...methodFields,
});

export type ExponentialPowerOptions = v.InferInput<typeof exponentialPowerSchema>;

function defineStandard(shape: number): Definition {
  return defineSigned(
    powerProbabilities(gammaRadius(1 / shape), shape, 1),
    ({ wasm }, stream, out, count) => wasm.fillExponentialPower(stream, out, count, shape),
    { mean: 0, variance: exp(logGammaRatio(1 / shape, 2 / shape)) },
  );
}

/** The exponential power or generalised normal distribution, with a density in proportion to exp(−|z|^shape). */
export function exponentialPower(options: ExponentialPowerOptions): Distribution {
  return createDistribution("exponentialPower", exponentialPowerSchema, options, ({ shape, ...placement }) =>
    located(defineStandard(shape), placement),
  );
}
