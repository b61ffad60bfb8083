import * as v from "valibot";
import { invalid } from "../../errors.js";
import { log } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import type { Sampler } from "../core/sampler.js";
import { createSampler } from "./parts/distribution.js";
import { locationScaleFields } from "./parts/fields.js";

export const stableSchema = v.strictObject({
  /** The index of the tails, from 0.2 to 2. With a skew it is 1, or at least 1e-6 away from 1. */
  alpha: real({ min: 0.2, max: 2 }),
  /** The skew, from -1 to 1. Default: 0. */
  beta: v.optional(real({ min: -1, max: 1 }), 0),
  ...locationScaleFields,
});

export type StableOptions = v.InferInput<typeof stableSchema>;

/** The stable distribution, in Nolan's parametrisation S1. It offers draws alone. */
export function stable(options: StableOptions): Sampler {
  return createSampler("stable", stableSchema, options, ({ alpha, beta, location, scale }) => {
    if (beta !== 0 && alpha !== 1 && Math.abs(alpha - 1) < 1e-6) {
      throw invalid(
        "stable.alpha",
        alpha,
        "1 or at least 1e-6 from it, since a skewed distribution moves off to infinity as alpha nears 1",
      );
    }
    const shift = location + (alpha === 1 ? (2 / Math.PI) * beta * scale * log(scale) : 0);
    return ({ wasm }, stream, out, count) => {
      wasm.fillStable(stream, out, count, alpha, Math.abs(beta));
      wasm.affineBlock(out, out, count, beta < 0 ? -scale : scale, shift);
    };
  });
}
