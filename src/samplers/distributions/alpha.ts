import * as v from "valibot";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { exp, log } from "../../numerics/elementary.js";
import { normalCdf, normalLogPdf, normalPdf } from "../../numerics/normal.js";
import { fromLower, fromUpper } from "../../numerics/tails.js";
import { real } from "../../validation/fields.js";
import type { Sampler } from "../core/sampler.js";
import { type Definition, extend, HALF_LINE, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { byPinv, logVariable } from "./parts/numerical.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";
import { continuousQuantile } from "./parts/solve.js";

export const alphaSchema = v.strictObject({
  /** From 1e-100 to 1000. */
  shape: real({ min: 1e-100, max: 1000 }),
  ...methodFields,
});

export type AlphaOptions = v.InferInput<typeof alphaSchema>;

const GAP_TERMS = 24;

/** Algorithm 1 of Baumgarten (2023), with the normal's own quantile in the place of a table. `masses` holds each Φ(p). */
function invertAlpha(
  { wasm }: Kernel,
  shapes: Address,
  masses: Address,
  uniforms: Address,
  out: Address,
  count: number,
): void {
  wasm.multiplyBlock(masses, uniforms, masses, count);
  wasm.normalQuantileBlock(masses, masses, count);
  wasm.alphaFromNormals(shapes, masses, uniforms, out, count);
}

const drawEach: DrawEach = (kernel, stream, [shapes], count) => {
  const [masses, uniforms] = [kernel.allocate(count), kernel.allocate(count)];
  kernel.wasm.normalCdfBlock(shapes, masses, count);
  kernel.wasm.fillUniforms(stream, uniforms, count);
  invertAlpha(kernel, shapes, masses, uniforms, shapes, count);
};

/** Φ(p) − Φ(p − gap). Where that would cancel, it is the series φ(p) · Σ Heₙ(p) · gapⁿ⁺¹ / (n + 1)!. */
function massOfGap(p: number, gap: number): number {
  if (gap * Math.max(p, 1) > 0.5) return normalCdf(gap - p) - normalCdf(-p);
  let [sum, term, lastTerm] = [0, 1, 0];
  for (let n = 1; n <= GAP_TERMS; n++) {
    sum += term / n;
    [term, lastTerm] = [(gap * (p * term - gap * lastTerm)) / n, term];
  }
  return normalPdf(p) * gap * sum;
}

function defineAlpha(p: number): Definition {
  const mass = normalCdf(p);
  const definition: Probabilities = {
    support: HALF_LINE,
    logPdf: (x) => (x > 0 ? normalLogPdf(p - 1 / x) - 2 * log(x) - log(mass) : -Infinity),
    tails(x) {
      const lower = normalCdf(p - 1 / x) / mass;
      return lower < 0.5 ? fromLower(lower) : fromUpper(massOfGap(p, 1 / x) / mass);
    },
  };
  const mode = 2 / (p + Math.sqrt(p * p + 8));
  const logDensity = (s: number): number => normalLogPdf(p - exp(-s) / mode) - s;
  const truncatedInversion = byPinv(HALF_LINE, logVariable(logDensity, 0, mode));
  return extend(definition, {
    quantile: continuousQuantile(definition, mode),
    // The density falls as 1/x².
    moments: () => ({ mean: Infinity, variance: Infinity }),
    inversion: (bounds) =>
      bounds
        ? truncatedInversion(bounds)
        : (kernel, uniforms, out, count) =>
            invertAlpha(kernel, kernel.filled(count, p), kernel.filled(count, mass), uniforms, out, count),
  });
}

/** The alpha distribution of reliability analysis: 1 / (shape − Z), for a standard normal Z below `shape`. */
export function alpha(options: AlphaOptions): Distribution;
/** With an array of shapes, one for each draw, it offers draws alone. */
export function alpha(options: PerDraw<AlphaOptions, "shape">): Sampler;
export function alpha(options: unknown): Sampler {
  return (
    perDraw("alpha", alphaSchema, options, ["shape"], drawEach, drawEach) ??
    createDistribution("alpha", alphaSchema, options, ({ shape }) => defineAlpha(shape))
  );
}
