import * as v from "valibot";
import { exp, log, pow } from "../../numerics/elementary.js";
import { exponentiate } from "./parts/closed-form.js";
import { createLaw, type Distribution } from "./parts/distribution.js";
import { methodFields, powerField, scaleFields } from "./parts/fields.js";
import { gammaProductMoments } from "./parts/gamma-moments.js";
import { hazardLaw } from "./parts/hazard.js";
import type { Law } from "./parts/law.js";
import { logPower, logRatio } from "./parts/logs.js";

export const weibullSchema = v.strictObject({
  /** From 0.1 to 1e6. */
  shape: powerField,
  ...scaleFields,
  ...methodFields,
});

export type WeibullOptions = v.InferInput<typeof weibullSchema>;

export function weibullLaw(shape: number, scale: number): Law {
  return hazardLaw({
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

/** Weibull's law, with upper tail exp(−(x / scale)^shape). */
export function weibull(options: WeibullOptions): Distribution {
  return createLaw("weibull", weibullSchema, options, ({ shape, scale }) => weibullLaw(shape, scale));
}
