// The two tails of a distribution, and ways to sum one.
import { exp } from "./elementary.js";
import { gauss28 } from "./gauss-legendre.js";

/** P(X ≤ x) and P(X > x), each with full relative accuracy. */
export interface Tails {
  lower: number;
  upper: number;
}

export function fromLower(lower: number): Tails {
  return { lower, upper: 1 - lower };
}

export function fromUpper(upper: number): Tails {
  return { lower: 1 - upper, upper };
}

export function swapped({ lower, upper }: Tails): Tails {
  return { lower: upper, upper: lower };
}

/** From this shape on, a tail is integrated: series and fractions take more terms the larger the shape is. */
export const LARGE_SHAPE = 200;

/** A tail ends where the logarithm of the density has fallen by this much. */
const DEPTH = 38;
const MAX_TERMS = 2000;

/**
 * The integral of exp(fall(t)) from 0 to `end`, for a `fall` that stays close to −slope·t − curvature·t²/2, as the
 * logarithm of a density with a large shape does.
 */
export function integrateTail(fall: (t: number) => number, slope: number, curvature: number, end = Infinity): number {
  let length = (2 * DEPTH) / (slope + Math.sqrt(slope * slope + 2 * DEPTH * curvature));
  while (fall(length) > -DEPTH) length *= 1.1;
  return gauss28((t) => exp(fall(t)), Math.min(length, end));
}

/** first + a(1) / (b(1) + a(2) / (b(2) + …)), by Lentz's (1976) method, for denominators that stay clear of 0. */
export function continuedFraction(first: number, a: (n: number) => number, b: (n: number) => number): number {
  let value = first;
  let forward = first;
  let backward = 0;
  for (let n = 1; n <= MAX_TERMS; n++) {
    const numerator = a(n);
    const denominator = b(n);
    forward = denominator + numerator / forward;
    backward = 1 / (denominator + numerator * backward);
    value *= forward * backward;
    if (!(Math.abs(forward * backward - 1) > Number.EPSILON)) break;
  }
  return value;
}
