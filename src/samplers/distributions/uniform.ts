import * as v from "valibot";
import { log, square } from "../../numerics/elementary.js";
import { type Rng, uniformOf } from "../../random/rng.js";
import type { Bounds, Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { isInterval, methodFields, orderedBounds, positionField } from "./parts/fields.js";

export const uniformSchema = v.strictObject({
  /** Within ±1e100. Default: 0. */
  min: v.optional(positionField, 0),
  /** Above `min`, and within ±1e100. Default: 1. */
  max: v.optional(positionField, 1),
  ...methodFields,
});

export type UniformOptions = v.InferInput<typeof uniformSchema>;

function defineUniform(support: Bounds): Definition {
  const [min, max] = support;
  const width = max - min;
  return {
    support,
    logPdf: () => -log(width),
    pdf: () => 1 / width,
    tails: (x) => ({ lower: (x - min) / width, upper: (max - x) / width }),
    quantile: ({ lower, upper }) => (lower <= upper ? min + lower * width : max - upper * width),
    moments: () => ({ mean: (min + max) / 2, variance: square(width) / 12 }),
    inversion:
      ([from, to] = support) =>
      ({ wasm }, uniforms, out, count) => {
        wasm.affineBlock(uniforms, out, count, to - from, from);
        wasm.clampDraws(out, count, from, to);
      },
  };
}

/**
 * The uniform distribution on an interval.
 * `uniform.draw(rng, min, max)` makes one draw and builds nothing.
 */
export function uniform(options: UniformOptions = {}): Distribution {
  return createDistribution("uniform", uniformSchema, options, (ends) => defineUniform(orderedBounds("uniform", ends)));
}

/** `uniform({ min, max }).sample(rng)` with nothing built, for parameters that change with each draw. */
uniform.draw = (rng: Rng, min = 0, max = 1): number => {
  if (!isInterval(min, max)) uniform({ min, max });
  const x = uniformOf(rng) * (max - min) + min;
  return x < max ? x : max;
};
