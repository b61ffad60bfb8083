// Hats on a simplex whose corners are points or directions: x = Σ w · corner, where the points' weights add up to 1.
// A cone has one point, and a bounded simplex has no direction. Each distribution is drawn from independent exponentials E.
import { log } from "../../numerics/elementary.js";
import { volumeOf } from "../../numerics/linalg/elimination.js";
import { plus, type Vector } from "../../numerics/linalg/vectors.js";
import { logGamma, logGammaRatio } from "../../numerics/log-gamma.js";

export interface SimplexPiece {
  /** The points, then the directions. */
  readonly corners: readonly Vector[];
  /** How many are points. */
  readonly finite: number;
  /** What each corner's exponential is multiplied by. */
  readonly scales: readonly number[];
  readonly logHeight: number;
  /** Of the hat over the piece: Infinity if the hat does not fall along every direction. */
  readonly logVolume: number;
}

/** |det| of the edges from the first corner. */
export function spanOf(corners: readonly Vector[], finite: number): number {
  return volumeOf(corners.slice(1).map((corner, i) => (i + 1 < finite ? plus(corner, corners[0], -1) : corner)));
}

function logProduct(scales: readonly number[]): number {
  const product = scales.reduce((total, scale) => total * scale);
  return product > 1e-300 && product < Infinity ? log(product) : scales.reduce((sum, scale) => sum + log(scale), 0);
}

/** The λ with Σ 1 / (λ + drop) = 1, which gives the least volume. Newton's method rises to it from 1. */
function bestOffset(drops: readonly number[]): number {
  let offset = 1;
  for (let step = 0; step < 3; step++) {
    let [sum, squares] = [0, 0];
    for (const drop of drops) {
      sum += 1 / (offset + drop);
      squares += 1 / ((offset + drop) * (offset + drop));
    }
    offset += (sum * (sum - 1)) / squares;
  }
  return offset;
}

/**
 * A hat over exp(l), for a linear l with these `values` at the points and slopes along the directions.
 *
 * A direction's weight is E over its rate of fall. With k points that lie a below the top, weights in proportion to
 * E / (λ + a) have a density in proportion to t^−k, where t = λ + a · w. That bounds exp(−a · w) when multiplied by
 * e^(λ − k) k^k. The bound is exact for a cone or a constant l, and its volume has no cancellation.
 */
export function exponentialPiece(
  corners: readonly Vector[],
  finite: number,
  values: Vector,
  logSpan: number,
): SimplexPiece {
  const heights = values.slice(0, finite);
  const top = Math.max(...heights);
  const offset = finite === 1 ? 1 : bestOffset(heights.map((height) => top - height));
  const scales = values.map((value, i) => 1 / (i < finite ? offset + (top - value) : -value));
  const logHeight = finite === 1 ? top : top + offset - finite + finite * log(finite);
  const isBounded = top < Infinity && scales.every((scale) => scale > 0 && scale < Infinity);
  const logVolume = isBounded
    ? logSpan + logHeight + logProduct(scales) - (finite === 1 ? 0 : logGamma(finite))
    : Infinity;
  return { corners, finite, scales, logHeight, logVolume };
}

/**
 * The hat exp(logHeight) · (1 + Σ rate · w)^−power on a cone. Its weights are E / (rate · G), with one G from
 * Gamma(power − n). That is exact, where Leydold (1998) takes the radius to be T-concave with the density's own c:
 * its exponent is really c / (1 + (n − 1) c).
 */
export function heavyPiece(
  corners: readonly Vector[],
  logHeight: number,
  rates: Vector,
  power: number,
  logSpan: number,
): SimplexPiece {
  const scales = [1, ...rates.map((rate) => 1 / rate)];
  const isBounded = logHeight < Infinity && scales.every((scale) => scale > 0 && scale < Infinity);
  const logMass = logSpan + logHeight + logProduct(scales) - logGammaRatio(power - rates.length, rates.length);
  return { corners, finite: 1, scales, logHeight, logVolume: isBounded ? logMass : Infinity };
}
