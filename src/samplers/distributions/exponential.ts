import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { exp, log, square } from "../../numerics/elementary.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { parseOptions } from "../../validation/parse.js";
import { extend } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, scaleField } from "./parts/fields.js";
import { defineHazard } from "./parts/hazard.js";

export const exponentialSchema = v.strictObject({
  /** One over the mean, from 1e-100 to 1e100. Default: 1. */
  rate: v.optional(scaleField, 1),
  ...methodFields,
});

export type ExponentialOptions = v.InferInput<typeof exponentialSchema>;

/**
 * The exponential distribution, with density rate · exp(−rate · x).
 * `exponential.draw(rng, rate)` makes one draw and builds nothing.
 */
export function exponential(options: ExponentialOptions = {}): Distribution {
  return createDistribution("exponential", exponentialSchema, options, ({ rate }) =>
    extend(
      defineHazard({
        start: 0,
        cumulative: (x) => rate * x,
        logRate: () => log(rate),
        inverse: (hazard) => hazard / rate,
        block: ({ wasm }, block, count) => wasm.affineBlock(block, block, count, 1 / rate, 0),
        moments: () => ({ mean: 1 / rate, variance: 1 / square(rate) }),
      }),
      {
        pdf: (x) => rate * exp(-rate * x),
        draw({ wasm }, stream, out, count) {
          wasm.fillExponential(stream, out, count);
          if (rate !== 1) wasm.affineBlock(out, out, count, 1 / rate, 0);
        },
      },
    ),
  );
}

/** `exponential({ rate }).sample(rng)` with nothing built, for parameters that change with each draw. */
exponential.draw = (rng: Rng, rate = 1): number => {
  if (!scaleField.accepts(rate)) parseOptions(exponentialSchema, { rate }, "exponential");
  return kernel().wasm.drawExponential(streamOf(rng)) * (1 / rate);
};
