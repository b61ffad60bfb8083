import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { log, log1p } from "../../numerics/elementary.js";
import { incompleteBeta, logBetaKernel } from "../../numerics/incomplete-beta.js";
import { logBeta } from "../../numerics/log-gamma.js";
import { swapped } from "../../numerics/tails.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { parseOptions } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { type Change, changed } from "./parts/change.js";
import { type Bounds, type Definition, extend, type InPlace, lazy, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { isInterval, methodFields, orderedBounds, positionField, shapeField } from "./parts/fields.js";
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
  /** The least value, within ±1e100. Default: 0. */
  min: v.optional(positionField),
  /** The greatest value, above `min` and within ±1e100. Default: 1. */
  max: v.optional(positionField),
  ...methodFields,
});

export type BetaOptions = v.InferInput<typeof betaSchema>;

function defineStandardBeta(a: number, b: number): Definition {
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

function boundsOf({ min = 0, max = 1 }: { min?: number; max?: number }): Bounds {
  return orderedBounds("beta", { min, max });
}

/** Moves values from [0, 1] to the bounds. */
function stretch([min, max]: Bounds): InPlace {
  return ({ wasm }, block, count) => {
    wasm.affineBlock(block, block, count, max - min, min);
    wasm.clampDraws(block, count, min, max);
  };
}

export function defineBeta(a: number, b: number, bounds: Bounds): Definition {
  const standard = defineStandardBeta(a, b);
  const [min, max] = bounds;
  if (min === 0 && max === 1) return standard;
  const width = max - min;
  const change: Change = {
    forward: (z) => Math.min(z * width + min, max),
    backward: (x) => (x - min) / width,
    logSlope: () => -log(width),
    block: stretch(bounds),
  };
  const stretched = changed(standard, change, () => {
    const { mean, variance } = standard.moments();
    return { mean: change.forward(mean), variance: variance * width * width };
  });
  // The upper half is measured from `max`, which keeps its digits when that is near 0.
  const mirrored = lazy(() => defineStandardBeta(b, a));
  const isUpper = (x: number): boolean => max - x < x - min;
  return extend(stretched, {
    support: bounds,
    logPdf: (x) => (isUpper(x) ? mirrored().logPdf((max - x) / width) - log(width) : stretched.logPdf(x)),
    tails: (x) => (isUpper(x) ? swapped(mirrored().tails((max - x) / width)) : stretched.tails(x)),
    quantile(level) {
      const x = stretched.quantile(level);
      return isUpper(x) ? max - width * mirrored().quantile(swapped(level)) : x;
    },
  });
}

const drawEach: DrawEach = (kernel, stream, [alphas, betas], count, fields) => {
  kernel.wasm.drawBetaEach(stream, alphas, betas, count);
  stretch(boundsOf(fields as BetaOptions))(kernel, alphas, count);
};

/**
 * The beta distribution, with a density in proportion to (x − min)^(alpha − 1) · (max − x)^(beta − 1).
 * `beta.draw(rng, alpha, beta)` makes one draw and builds nothing.
 */
export function beta(options: BetaOptions): Distribution;
/** With an array for `alpha` or `beta`, one entry for each draw, it offers draws alone. */
export function beta(options: PerDraw<BetaOptions, "alpha" | "beta">): Sampler;
export function beta(options: PerDraw<BetaOptions, "alpha" | "beta">): Sampler {
  const varying = perDraw("beta", betaSchema, options, ["alpha", "beta"], drawEach);
  if (!varying) return createDistribution("beta", betaSchema, options, (x) => defineBeta(x.alpha, x.beta, boundsOf(x)));
  boundsOf(options);
  return varying;
}

/** `beta({ alpha, beta, min, max }).sample(rng)` with nothing built, for parameters that change with each draw. */
beta.draw = (rng: Rng, alpha: number, beta: number, min = 0, max = 1): number => {
  if (!(shapeField.accepts(alpha) && shapeField.accepts(beta) && isInterval(min, max))) {
    boundsOf(parseOptions(betaSchema, { alpha, beta, min, max }, "beta"));
  }
  const x = kernel().wasm.drawBeta(streamOf(rng), alpha, beta) * (max - min) + min;
  return x < max ? x : max;
};
