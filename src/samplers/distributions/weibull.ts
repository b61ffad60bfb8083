import * as v from "valibot";
import { exp, log, pow } from "../../numerics/elementary.js";
import { exponentiate } from "./parts/closed-form.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, powerField, scaleFields } from "./parts/fields.js";
import { gammaProductMoments } from "./parts/gamma-moments.js";
import { defineHazard } from "./parts/hazard.js";
import { logPower, logRatio } from "./parts/logs.js";

export const weibullSchema = v.strictObject({
  /** From 0.1 to 1e6. */
  shape: powerField,
  ...scaleFields,
  ...methodFields,
});

export type WeibullOptions = v.InferInput<typeof weibullSchema>;

export function defineWeibull(shape: number, scale: number): Definition {
  return defineHazard({
    start: 0,
    cumulative: (x) => exp(shape * logRatio(x, scale)),
    logRate: (x) => log(shape / scale) + logPower(logRatio(x, scale), shape - 1),
    inverse: (hazard) => scale * pow(hazard, 1 / shape),
    block(kernel, block, count) {
      kernel.wasm.logBlock(block, block, count);
      exponentiate(kernel, block, count, 1 / shape, scale);
    },
    moments: () => gammaProductMoments(scale, [1, 1 / shape]),
  });
}

/** Weibull's distribution, with upper tail exp(−(x / scale)^shape). */
export function weibull(options: WeibullOptions): Distribution {
  return createDistribution("weibull", weibullSchema, options, ({ shape, scale }) => defineWeibull(shape, scale));
}
