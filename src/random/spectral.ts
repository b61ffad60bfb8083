// The spectral test (Coveyou and MacPherson 1967). A linear recurrence's overlapping tuples lie on parallel planes, and
// the widest gap between such planes is one over the length of the shortest vector of the dual lattice.
import { pow } from "../numerics/elementary.js";
import { shortestSquaredLength } from "../numerics/lattice.js";
import type { Recurrence } from "./algorithm.js";

/** Hermite's constant to the power d, for d from 0 to 8: beyond that the best lattices are not known. */
const HERMITE_POWERS = [1, 1, 4 / 3, 2, 4, 8, 64 / 3, 64, 256];
export const MOST_SPECTRAL_DIMENSIONS = 8;

/** The lattice of one generator's tuples of some length. */
export interface SpectralFigure {
  /** The length of the tuples. */
  dimension: number;
  /** Knuth's ν², in decimal: the squared length of the shortest dual vector. */
  nuSquared: string;
  /** The widest gap between parallel planes that hold all the tuples, in the unit cube. */
  gap: number;
  /** The narrowest gap that any lattice of as many points has, over this one's: from 0 to 1, and 1 is best. */
  merit: number;
}

/** For a dimension above the order of the recurrence, and at most `MOST_SPECTRAL_DIMENSIONS`. */
export function spectralFigure({ modulus, coefficients }: Recurrence, dimension: number): SpectralFigure {
  const order = coefficients.length;
  const unit = (i: number): bigint[] => Array.from({ length: dimension }, (_, k) => BigInt(k === i));
  // Value i of a tuple, as a combination of its first `order` values.
  const values = coefficients.map((_, i) => unit(i));
  for (let i = order; i < dimension; i++) {
    values.push(
      unit(0).map((_, k) => coefficients.reduce((sum, a, lag) => sum + a * values[i - 1 - lag][k], 0n) % modulus),
    );
  }
  const dual = values.map((value, i) => unit(i).map((one, k) => (i < order ? one * modulus : one - value[k])));
  const nuSquared = shortestSquaredLength(dual);
  const nu = Math.sqrt(Number(nuSquared));
  const best = pow(HERMITE_POWERS[dimension], 0.5 / dimension) * pow(Number(modulus), order / dimension);
  return { dimension, nuSquared: String(nuSquared), gap: 1 / nu, merit: nu / best };
}
