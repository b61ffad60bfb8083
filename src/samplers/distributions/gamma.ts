import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { parseOptions } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, scaleField, scaleFields, shapeField } from "./parts/fields.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";
import { defineGammaPower } from "./parts/powers.js";

export const gammaSchema = v.strictObject({
  /** From 1e-60 to 1e15. */
  shape: shapeField,
  ...scaleFields,
  ...methodFields,
});

export type GammaOptions = v.InferInput<typeof gammaSchema>;

const drawEach: DrawEach = ({ wasm }, stream, [shapes, scales], count) => {
  wasm.drawGammaEach(stream, shapes, count);
  wasm.multiplyBlock(shapes, scales, shapes, count);
};

/**
 * The gamma distribution, with a density in proportion to x^(shape − 1) · exp(−x / scale).
 * `gamma.draw(rng, shape, scale)` makes one draw and builds nothing.
 */
export function gamma(options: GammaOptions): Distribution;
/** With an array of parameters, one entry for each draw, it offers draws alone. */
export function gamma(options: PerDraw<GammaOptions, "shape" | "scale">): Sampler;
export function gamma(options: unknown): Sampler {
  return (
    perDraw("gamma", gammaSchema, options, ["shape", "scale"], drawEach) ??
    createDistribution("gamma", gammaSchema, options, ({ shape, scale }) =>
      defineGammaPower(shape, 1, scale, { mean: shape * scale, variance: shape * scale * scale }),
    )
  );
}

/** `gamma({ shape, scale }).sample(rng)` with nothing built, for parameters that change with each draw. */
gamma.draw = (rng: Rng, shape: number, scale = 1): number => {
  if (!(shapeField.accepts(shape) && scaleField.accepts(scale))) parseOptions(gammaSchema, { shape, scale }, "gamma");
  return kernel().wasm.drawGamma(streamOf(rng), shape) * scale;
};
