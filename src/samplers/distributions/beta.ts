import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { log, log1p } from "../../numerics/elementary.js";
import { incompleteBeta, logBetaKernel } from "../../numerics/incomplete-beta.js";
import { logBeta } from "../../numerics/log-gamma.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { parseOptions } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { type Definition, extend, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, shapeField } from "./parts/fields.js";
import { logPower, logRatio } from "./parts/logs.js";
import { byPinv } from "./parts/numerical.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";
import { oddsRadius } from "./parts/powers.js";
import { continuousQuantile } from "./parts/solve.js";

export const betaSchema = v.strictObject({
  /** From 1e-60 to 1e15. */
  alpha: shapeField,
  /** From 1e-60 to 1e15. */
  beta: shapeField,
  ...methodFields,
});

export type BetaOptions = v.InferInput<typeof betaSchema>;

function defineBeta(a: number, b: number): Definition {
  const definition: Probabilities = {
    support: [0, 1],
    logPdf: (x) =>
      x > 0 && x < 1
        ? logBetaKernel(a, b, x, 1 - x) - log(x) - log1p(-x)
        : logPower(-Infinity, (x === 0 ? a : b) - 1) - logBeta(a, b),
    tails: (x) => incompleteBeta(a, b, x),
  };
  const { logPdfOfLog, modeOfLog, centre } = oddsRadius(a, b);
  const mean = a / (a + b);
  return extend(definition, {
    quantile: continuousQuantile(definition, mean),
    moments: () => ({ mean, variance: (mean * (b / (a + b))) / (a + b + 1) }),
    // The logarithm of the odds has no pole at either end.
    inversion: byPinv(definition.support, {
      logPdf: logPdfOfLog,
      mode: modeOfLog,
      fromValue: (x) => logRatio(x, centre * (1 - x)),
      toValues({ wasm }, block, count) {
        wasm.affineBlock(block, block, count, -1, 0);
        wasm.oddsToShares(block, count, centre);
      },
    }),
    draw: ({ wasm }, stream, out, count) => wasm.fillBeta(stream, out, count, a, b),
  });
}

const drawEach: DrawEach = ({ wasm }, stream, [alphas, betas], count) =>
  wasm.drawBetaEach(stream, alphas, betas, count);

/** The beta distribution on [0, 1], with a density in proportion to x^(alpha − 1) · (1 − x)^(beta − 1). */
export function beta(options: BetaOptions): Distribution;
/** With an array of parameters, one entry for each draw, it offers draws alone. */
export function beta(options: PerDraw<BetaOptions, "alpha" | "beta">): Sampler;
export function beta(options: unknown): Sampler {
  return (
    perDraw("beta", betaSchema, options, ["alpha", "beta"], drawEach) ??
    createDistribution("beta", betaSchema, options, ({ alpha, beta }) => defineBeta(alpha, beta))
  );
}

/** `beta({ alpha, beta }).sample(rng)` with nothing built, for parameters that change with each draw. */
beta.draw = (rng: Rng, alpha: number, beta: number): number => {
  if (!(shapeField.accepts(alpha) && shapeField.accepts(beta))) parseOptions(betaSchema, { alpha, beta }, "beta");
  return kernel().wasm.drawBeta(streamOf(rng), alpha, beta);
};
