// The two tails of a law, and ways to sum one.
import { exp } from "./elementary.js";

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

// Half of the 28-point rule of Gauss and Legendre on [−½, ½].
const NODES = [
  0.027539644942017136, 0.08228464106669038, 0.13603081381758905, 0.18812575804453935, 0.23793711247755914,
  0.28486023590570086, 0.3283255470194325, 0.3678054390068159, 0.40282068545858957, 0.43294626128719754,
  0.45781651319606603, 0.4771296403144691, 0.49065158268543635, 0.4982212487869772,
];
const WEIGHTS = [
  0.0550235065082376, 0.05435559612914707, 0.05302788296142321, 0.05105648378903038, 0.04846532899896496,
  0.04528587219651642, 0.041556708614450606, 0.03732310711728439, 0.0326364619834998, 0.027553672837858374,
  0.022136467379502114, 0.01645071389115219, 0.01056605629638563, 0.0045621412965472586,
];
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
  length = Math.min(length, end);
  let sum = 0;
  for (let i = 0; i < NODES.length; i++) {
    sum += WEIGHTS[i] * (exp(fall(length * (0.5 - NODES[i]))) + exp(fall(length * (0.5 + NODES[i]))));
  }
  return length * sum;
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
