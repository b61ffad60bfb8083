import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";
import { poissonLogMass } from "../../numerics/log-gamma.js";
import { swapped } from "../../numerics/tails.js";
import { type Rng, uniformOf } from "../../random/rng.js";
import { real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { defineCount } from "./parts/counts.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { MAX_COUNT, methodFields } from "./parts/fields.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";

const meanField = real({ min: 0, max: MAX_COUNT });

export const poissonSchema = v.strictObject({
  /** From 0 to 1e15. */
  mean: meanField,
  ...methodFields,
});

export type PoissonOptions = v.InferInput<typeof poissonSchema>;

function definePoisson(mean: number): Definition {
  return defineCount({
    support: [0, mean === 0 ? 0 : Infinity],
    logPdf: (k) => poissonLogMass(k, mean),
    tails: (k) => swapped(incompleteGamma(k + 1, mean)),
    mode: Math.floor(mean),
    moments: { mean, variance: mean },
    quantileOf: ({ wasm }, u) => wasm.poissonQuantile(u, mean),
    draw(kernel, stream, out, count) {
      kernel.view(out, count).fill(mean);
      kernel.wasm.drawPoissonEach(stream, out, count);
    },
  });
}

const drawEach: DrawEach = ({ wasm }, stream, [means], count) => wasm.drawPoissonEach(stream, means, count);

const invertEach: DrawEach = (kernel, stream, [means], count) => {
  const uniforms = kernel.allocate(count);
  kernel.wasm.fillUniforms(stream, uniforms, count);
  kernel.wasm.invertPoissonEach(uniforms, means, means, count);
};

/**
 * The Poisson distribution.
 * `poisson.draw(rng, mean)` makes one draw and builds nothing.
 */
export function poisson(options: PoissonOptions): Distribution;
/** With an array of parameters, one entry for each draw, it offers draws alone. `method: "inversion"` is then the fastest. */
export function poisson(options: PerDraw<PoissonOptions, "mean">): Sampler;
export function poisson(options: unknown): Sampler {
  return (
    perDraw("poisson", poissonSchema, options, ["mean"], drawEach, invertEach) ??
    createDistribution("poisson", poissonSchema, options, ({ mean }) => definePoisson(mean))
  );
}

/** One draw with nothing built, for parameters that change with each draw. It is the quantile of one uniform. */
poisson.draw = (rng: Rng, mean: number): number => {
  if (!meanField.accepts(mean)) parseOptions(poissonSchema, { mean }, "poisson");
  return kernel().wasm.poissonQuantile(uniformOf(rng), mean);
};
