// Intervals that allow for a long tail on one side.
//
// Student's interval misses when a run has drawn too few of the large samples: its mean and its standard error are then
// both too low. Nearly all misses are on the tail's side, so the interval is moved that way, much as Johnson (1978) and
// Hall (1992) move it. Their correction uses the skewness of the replications' means, which just those runs lack. The
// farthest sample shows the tail even then. The constants were set by measuring coverage on lognormal, Pareto and
// peaked integrands, as test/long/coverage.long.js does.
import { clamp } from "../numerics/basic.js";
import { log } from "../numerics/elementary.js";
import type { Estimate } from "./estimate.js";
import type { Moments } from "./moments.js";

/** Fewer samples do not show their shape. */
const FEWEST_SAMPLES = 30;
/** The leverage is how many standard errors the farthest sample moves the mean. Below this it is harmless. */
const HARMLESS_LEVERAGE = 0.2;
/** At a leverage of 1 or more, a light tail moves the interval's ends by these shares, which widens it by 18%. */
const [OUTWARD, INWARD] = [0.5, 0.14];
/** The farthest of n samples is n^γ standard deviations out. γ is about 0.2 for a call, 0.3 for e^normal and 0.5 if the variance is infinite. */
const HEAVY_EXPONENT = 0.32;
/** A heavier tail adds this much to the outward share for each unit of γ, up to a limit, in full from a leverage of 0.5. */
const [HEAVY_SLOPE, MOST_HEAVY_SHARE, HEAVY_LEVERAGE] = [30, 4, 0.5];

/** A tail of the samples behind an estimate. */
interface LongTail {
  /** 1 for an upper tail, and −1 for a lower. */
  side: number;
  /** How far its farthest sample moves the estimate. */
  pull: number;
  /** From 0, if the other side is as long, to 1. */
  asymmetry: number;
  /** γ, as above. */
  exponent: number;
}

/** Zeros are left out, so that a rare event does not pass for a heavy tail. */
export function tailExponent({ count, squares, nonZero }: Moments, distance: number): number {
  return nonZero < 2 ? 0 : log(distance * Math.sqrt(Math.min(nonZero, count) / squares)) / log(nonZero);
}

export function allowForTail(
  { value, stdError, interval }: Estimate,
  { side, pull, asymmetry, exponent }: LongTail,
): Estimate["interval"] {
  const excess = pull / stdError - HARMLESS_LEVERAGE;
  if (!(excess > 0 && stdError > 0)) return interval;
  const shareAt = (leverage: number): number => asymmetry * Math.min(excess / (leverage - HARMLESS_LEVERAGE), 1);
  const heaviness = clamp(HEAVY_SLOPE * (exponent - HEAVY_EXPONENT), [0, MOST_HEAVY_SHARE]) || 0;
  const [outward, inward] = [1 + OUTWARD * shareAt(1) + heaviness * shareAt(HEAVY_LEVERAGE), 1 - INWARD * shareAt(1)];
  const [below, above] = side > 0 ? [inward, outward] : [outward, inward];
  return [value - below * (value - interval[0]), value + above * (interval[1] - value)];
}

/** The interval of `estimate`, which is the mean of these samples under any design. */
export function allowForSkew(estimate: Estimate, samples: Moments): Estimate["interval"] {
  const { count, mean, lowest, highest } = samples;
  if (count < FEWEST_SAMPLES || !(highest > lowest)) return estimate.interval;
  const [above, below] = [highest - mean, mean - lowest];
  const distance = Math.max(above, below);
  return allowForTail(estimate, {
    side: above > below ? 1 : -1,
    pull: distance / count,
    asymmetry: Math.min(Math.abs(above - below) / (highest - lowest), 1),
    exponent: tailExponent(samples, distance),
  });
}
