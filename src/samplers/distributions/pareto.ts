import * as v from "valibot";
import { exp, log, square } from "../../numerics/elementary.js";
import { exponentiate } from "./parts/closed-form.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, powerField, scaleFields } from "./parts/fields.js";
import { defineHazard } from "./parts/hazard.js";
import { logRatio } from "./parts/logs.js";

export const paretoSchema = v.strictObject({
  /** From 0.1 to 1e6. */
  shape: powerField,
  ...scaleFields,
  ...methodFields,
});

export type ParetoOptions = v.InferInput<typeof paretoSchema>;

/** Pareto's distribution, with upper tail (scale / x)^shape from x = scale on. */
export function pareto(options: ParetoOptions): Distribution {
  return createDistribution("pareto", paretoSchema, options, ({ shape, scale }) =>
    defineHazard({
      start: scale,
      cumulative: (x) => shape * logRatio(x, scale),
      logRate: (x) => log(shape) - log(x),
      inverse: (hazard) => scale * exp(hazard / shape),
      block: (kernel, block, count) => exponentiate(kernel, block, count, 1 / shape, scale),
      moments() {
        const mean = (shape * scale) / Math.max(shape - 1, 0);
        return { mean, variance: square(mean) / (shape * Math.max(shape - 2, 0)) };
      },
    }),
  );
}
