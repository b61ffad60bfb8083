import * as v from "valibot";
import { integral } from "../../numerics/antiderivative.js";
import { cos, exp, log, log1p, sin, square } from "../../numerics/elementary.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";
import { fromLower, fromUpper } from "../../numerics/tails.js";
import { real } from "../../validation/fields.js";
import type { Sampler } from "../core/sampler.js";
import { gammaOverLimit, invertArgus, SMALL_CHI } from "./argus-inversion.js";
import { type Definition, extend, type MeanAndVariance, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { byPinv, plainVariable } from "./parts/numerical.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";
import { continuousQuantile } from "./parts/solve.js";

export const argusSchema = v.strictObject({
  /** From 1e-100 to 1000. The larger it is, the closer the draws are to 1. */
  chi: real({ min: 1e-100, max: 1000 }),
  ...methodFields,
});

export type ArgusOptions = v.InferInput<typeof argusSchema>;

/** Γ(5/2). */
const GAMMA_FIVE_HALVES = 1.329340388179137;

const drawEach: DrawEach = (kernel, stream, [chis], count) => {
  const uniforms = kernel.allocate(count);
  kernel.wasm.fillUniforms(stream, uniforms, count);
  invertArgus(kernel, chis, uniforms, chis, count);
};

/** The integral from 0 of a smooth function whose largest value is near 1. */
function areaUpTo(f: (t: number) => number, to: number): number {
  return integral(f, [0, to], { tolerance: 1e-15 * to, noise: 8 * Number.EPSILON });
}

/** With x = cos θ the density is smooth, and 1 − x keeps its digits however large chi is. */
function argusMoments(chi: number): MeanAndVariance {
  const end = Math.min(Math.PI / 2, 14 / chi);
  const [area, first, second] = [0, 1, 2].map((power) =>
    areaUpTo((angle) => {
      const weight = cos(angle) * square(sin(angle) / end) * exp(-square(chi * sin(angle)) / 2);
      const shortfall = 2 * square(sin(angle / 2) / end);
      return weight * [1, shortfall, square(shortfall)][power];
    }, end),
  );
  return {
    mean: 1 - (first / area) * square(end),
    variance: (second / area - square(first / area)) * square(square(end)),
  };
}

/** Y = y₀ · (1 − X²) is Gamma(3/2), with distribution function G, cut off at y₀ = χ²/2. */
function defineArgus(chi: number): Definition {
  const cut = (chi * chi) / 2;
  /** G(y) over its limit for small y, which would underflow. */
  const scaledMass = (y: number): number =>
    y <= square(SMALL_CHI) / 2
      ? gammaOverLimit(y)
      : (GAMMA_FIVE_HALVES * incompleteGamma(1.5, y).lower) / (y * Math.sqrt(y));
  const whole = scaledMass(cut);
  const definition: Probabilities = {
    support: [0, 1],
    logPdf: (x) => log((3 * x) / whole) + (log1p(-x) + log1p(x)) / 2 - cut * (1 - x) * (1 + x),
    tails(x) {
      const share = (1 - x) * (1 + x);
      const upper = (share * Math.sqrt(share) * scaledMass(cut * share)) / whole;
      if (upper < 0.5) return fromUpper(upper);
      if (cut * x * x > 1) {
        const beyond = incompleteGamma(1.5, cut);
        return fromLower((incompleteGamma(1.5, cut * share).upper - beyond.upper) / beyond.lower);
      }
      // That difference would cancel here, so integrate over t = (s / x)².
      const area = areaUpTo((t) => Math.sqrt(1 - t * x * x) * exp(cut * t * x * x), 1);
      return fromLower((1.5 * x * x * area * exp(-cut)) / whole);
    },
  };
  const mode = Math.sqrt(1 - 1 / (cut + 1 + Math.sqrt(cut * cut + 1)));
  const truncatedInversion = byPinv(definition.support, plainVariable(definition.logPdf, mode));
  return extend(definition, {
    quantile: continuousQuantile(definition, mode),
    moments: () => argusMoments(chi),
    inversion: (bounds) =>
      bounds
        ? truncatedInversion(bounds)
        : (kernel, uniforms, out, count) => invertArgus(kernel, kernel.filled(count, chi), uniforms, out, count),
  });
}

/** The ARGUS distribution of particle physics, on [0, 1], with a density in proportion to x · √(1 − x²) · exp(χ²x²/2). */
export function argus(options: ArgusOptions): Distribution;
/** With an array of chi, one for each draw, it offers draws alone. */
export function argus(options: PerDraw<ArgusOptions, "chi">): Sampler;
export function argus(options: unknown): Sampler {
  return (
    perDraw("argus", argusSchema, options, ["chi"], drawEach, drawEach) ??
    createDistribution("argus", argusSchema, options, ({ chi }) => defineArgus(chi))
  );
}
