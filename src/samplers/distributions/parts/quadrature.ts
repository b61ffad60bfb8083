// Tails and moments that have no formula.
import { integral } from "../../../numerics/antiderivative.js";
import { exp, log, square } from "../../../numerics/elementary.js";
import { fromLower, fromUpper, type Tails } from "../../../numerics/tails.js";
import type { MeanAndVariance } from "./definition.js";

/** A tail ends where the logarithm of the density has fallen by this much. */
const DEPTH = 42;
const LOG_UNDERFLOW = -800;
/** Moments take in tails down to e^−DEEPEST, and values up to FARTHEST, whose squares are still doubles. */
const DEEPEST = 500;
const FARTHEST = 1e150;

/** The integral of exp(logPdf) from `from` to `to`, in either order, for a density of about 1 at most that falls all the way. */
export function fallingArea(logPdf: (x: number) => number, from: number, to: number): number {
  const top = logPdf(from);
  const [side, length] = [Math.sign(to - from), Math.abs(to - from)];
  if (!(top > LOG_UNDERFLOW && length > 0)) return 0;
  const fall = (t: number): number => logPdf(from + side * t) - top;
  let reach = Math.min(1, length);
  while (fall(reach) < -2) reach /= 2;
  const edges = [0, reach];
  while (reach < length && fall(reach) > -DEPTH) edges.push((reach = Math.min(2 * reach, length)));
  const noise = 8 * Number.EPSILON * (4 + Math.abs(top) + Math.abs(from) / edges[1]);
  return exp(top) * integral((t) => exp(fall(t)), edges, { tolerance: 1e-14 * edges[1], noise });
}

/** The integral over y > log 2 of distance(y)^power · e^−y, where `distance` is from the median to the tail e^−y. */
function halfMoment(distance: (y: number) => number, power: number, rounding: number): number {
  const height = (y: number): number => exp(power * log(distance(y)) - y);
  const edges = [Math.LN2];
  let peak = 0;
  for (let y = 1; y < DEEPEST && distance(y) < FARTHEST; y += Math.min(y, 16)) {
    edges.push(y);
    peak = Math.max(peak, height(y));
    if (height(y) < 1e-18 * peak) break;
  }
  const last = edges[edges.length - 1];
  // What lies further out falls as the last stretch does: exactly so for a tail that is a power.
  const rate = log(height(last - 0.25) / height(last)) * 4;
  const isNegligible = height(last) <= 1e-18 * peak;
  if (!isNegligible && !(rate > 1e-9)) return Infinity;
  const tolerance = 1e-11 * peak + rounding * (power === 1 ? 1 : Math.sqrt(peak) + rounding);
  return integral(height, edges, { tolerance, noise: 1e-10 }) + (isNegligible ? 0 : height(last) / rate);
}

/** The mean and variance, as integrals of a continuous quantile function, which has no poles to miss. */
export function momentsOfQuantile(quantile: (level: Tails) => number): MeanAndVariance {
  const median = quantile(fromLower(0.5));
  const rounding = 16 * Number.EPSILON * Math.abs(median);
  const [below, above] = [fromLower, fromUpper].map((levelOf) => {
    const known = new Map<number, number>();
    const distance = (y: number): number => {
      if (!known.has(y)) known.set(y, Math.abs(quantile(levelOf(exp(-y))) - median));
      return known.get(y)!;
    };
    return [1, 2].map((power) => halfMoment(distance, power, rounding));
  });
  const shift = above[0] - below[0];
  const variance = Math.abs(shift) === Infinity ? Infinity : below[1] + above[1] - square(shift);
  return { mean: median + shift, variance };
}
