import { exp, expm1, square } from "../../../numerics/elementary.js";
import { logGammaBend, logGammaRatio } from "../../../numerics/log-gamma.js";
import type { MeanAndVariance } from "./definition.js";

/** The moments of scale · Π Gᵢ^hᵢ, for independent gammas with these shapes and exponents h. */
export function gammaProductMoments(scale: number, ...factors: [shape: number, h: number][]): MeanAndVariance {
  let [logMean, bend] = [0, 0];
  for (const [shape, h] of factors) {
    logMean += shape + h > 0 ? logGammaRatio(shape, h) : Infinity;
    bend += shape + 2 * h > 0 ? logGammaBend(shape, h) : Infinity;
  }
  const mean = scale * exp(logMean);
  return { mean, variance: square(mean * Math.sqrt(expm1(bend))) };
}
