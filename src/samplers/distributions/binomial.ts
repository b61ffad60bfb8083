import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { incompleteBeta } from "../../numerics/incomplete-beta.js";
import { binomialLogMass } from "../../numerics/log-gamma.js";
import { swapped } from "../../numerics/tails.js";
import { type Rng, uniformOf } from "../../random/rng.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { defineCount } from "./parts/counts.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { chanceField, MAX_COUNT, methodFields } from "./parts/fields.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";

const trialsField = whole({ min: 0, max: MAX_COUNT });

export const binomialSchema = v.strictObject({
  /** From 0 to 1e15. */
  n: trialsField,
  /** The chance of a success, from 0 to 1. */
  p: chanceField,
  ...methodFields,
});

export type BinomialOptions = v.InferInput<typeof binomialSchema>;

export function defineBinomial(n: number, p: number): Definition {
  return defineCount({
    support: [p === 1 ? n : 0, p === 0 ? 0 : n],
    logPdf: (k) => (k > n ? -Infinity : binomialLogMass(k, n - k, p, 1 - p)),
    tails: (k) => swapped(incompleteBeta(k + 1, n - k, p)),
    mode: Math.min(n, Math.floor((n + 1) * p)),
    moments: { mean: n * p, variance: n * p * (1 - p) },
    quantileOf: ({ wasm }, u) => wasm.binomialQuantile(u, n, p),
    draw(kernel, stream, out, count) {
      kernel.view(out, count).fill(n);
      kernel.wasm.drawBinomialEach(stream, out, kernel.filled(count, p), count);
    },
  });
}

const drawEach: DrawEach = ({ wasm }, stream, [trials, chances], count) =>
  wasm.drawBinomialEach(stream, trials, chances, count);

const invertEach: DrawEach = (kernel, stream, [trials, chances], count) => {
  const uniforms = kernel.allocate(count);
  kernel.wasm.fillUniforms(stream, uniforms, count);
  kernel.wasm.invertBinomialEach(uniforms, trials, chances, trials, count);
};

/**
 * The number of successes in `n` trials.
 * `binomial.draw(rng, n, p)` makes one draw and builds nothing.
 */
export function binomial(options: BinomialOptions): Distribution;
/** With an array of parameters, one entry for each draw, it offers draws alone. `method: "inversion"` is then the fastest. */
export function binomial(options: PerDraw<BinomialOptions, "n" | "p">): Sampler;
export function binomial(options: unknown): Sampler {
  return (
    perDraw("binomial", binomialSchema, options, ["n", "p"], drawEach, invertEach) ??
    createDistribution("binomial", binomialSchema, options, ({ n, p }) => defineBinomial(n, p))
  );
}

/** One draw with nothing built, for parameters that change with each draw. It is the quantile of one uniform. */
binomial.draw = (rng: Rng, n: number, p: number): number => {
  if (!(trialsField.accepts(n) && chanceField.accepts(p))) parseOptions(binomialSchema, { n, p }, "binomial");
  return kernel().wasm.binomialQuantile(uniformOf(rng), n, p);
};
