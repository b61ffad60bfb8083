// Continuous barriers under Black–Scholes with constant coefficients, by the method of images. The paths that stay clear
// end with a normal density less its reflections in the barriers, which gives the formulas of Reiner and Rubinstein
// (1991) for one barrier, and of Kunitomo and Ikeda (1992) for two.
import { exp, expm1, log, square } from "../../numerics/elementary.js";
import { normalLogCdf } from "../../numerics/normal.js";
import type { Model } from "../models/model.js";
import type { LogLaw } from "./black.js";
import { type FinalPayment, signOf } from "./terms.js";

/** Logarithms of levels over today's spot. A side with no barrier is infinite. */
type Span = readonly [lower: number, upper: number];

const EVERYWHERE: Span = [-Infinity, Infinity];
/** Reflections this many standard deviations away add nothing. */
const FARTHEST_IMAGE = 12;
/** A corridor that needs more reflections than this is left at once. */
const MOST_IMAGES = 1000;

/** exp(`logScale`) times the chance that a normal falls in a span. Either alone may be beyond a double. */
function scaledChance(logScale: number, mean: number, deviation: number, [from, to]: Span): number {
  const [a, b] = [(from - mean) / deviation, (to - mean) / deviation];
  const [larger, smaller] = (a > 0 ? [-a, -b] : [b, a]).map(normalLogCdf);
  return larger === -Infinity ? 0 : -exp(logScale + larger) * expm1(smaller - larger);
}

/** Where each reflection starts, and whether it is added or taken away. */
function imagesOf([lower, upper]: Span, { mean, variance }: LogLaw): [start: number, sign: number][] {
  const width = upper - lower;
  if (width === Infinity)
    return [[0, 1], ...[lower, upper].filter(Number.isFinite).map((level): [number, number] => [2 * level, -1])];
  const count = 1 + Math.ceil((FARTHEST_IMAGE * Math.sqrt(variance) + Math.abs(mean)) / (2 * width));
  const shifts = Array.from({ length: count > MOST_IMAGES ? 0 : 2 * count + 1 }, (_, i) => 2 * (i - count) * width);
  return shifts.flatMap((shift): [number, number][] => [
    [shift, 1],
    [2 * lower + shift, -1],
  ]);
}

/** The mean of S^`power` / S(0)^`power` over the paths that stay within `corridor` and end within `ends`. */
function survivingMean(law: LogLaw, corridor: Span, ends: Span, power: 0 | 1): number {
  const { mean, variance } = law;
  const span: Span = [Math.max(corridor[0], ends[0]), Math.min(corridor[1], ends[1])];
  if (!(span[0] < span[1])) return 0;
  return imagesOf(corridor, law).reduce((sum, [start, sign]) => {
    const logScale = (mean * start) / variance + power * (mean + start + variance / 2);
    return sum + sign * scaledChance(logScale, mean + start + power * variance, Math.sqrt(variance), span);
  }, 0);
}

/** Today's value of 1 paid when one barrier is first touched, if that is by maturity. */
function valueAtTouch({ mean, variance }: LogLaw, level: number, discount: number): number {
  const [deviation, drift] = [Math.sqrt(variance), Math.sqrt(square(mean) - 2 * log(discount) * variance)];
  const term = (signed: number): number =>
    exp(((mean - signed) * level) / variance + normalLogCdf((Math.sign(level) * (signed - level)) / deviation));
  return term(drift) + term(-drift);
}

export interface BarrierContract extends FinalPayment {
  maturity: number;
  /** In the asset's units, with today's spot between them. A side with no barrier is infinite. */
  levels: Span;
  knocksIn: boolean;
  rebate: number;
  paidAtHit: boolean;
}

/** The exact price, where the asset is lognormal with a constant drift and volatility. */
export function barrierPrice(model: Model, contract: BarrierContract): number | undefined {
  const { right, strike, payout, maturity, levels, knocksIn, rebate, paidAtHit } = contract;
  const law = model.logReturn?.(0, maturity);
  // A continuous grid has a step for each piece of the model's curves.
  if (!law?.variance || model.scheme({ dates: [maturity], steps: 1, continuous: true }).layout.times.length > 1)
    return undefined;
  const [spot] = model.spots;
  const logOf = (level: number): number => log(Math.max(level, 0) / spot);
  const corridor: Span = [logOf(levels[0]), logOf(levels[1])];
  const inTheMoney: Span = right === "call" ? [logOf(strike), Infinity] : [-Infinity, logOf(strike)];
  function paymentWithin(span: Span): number {
    const chance = survivingMean(law!, span, inTheMoney, 0);
    return payout === undefined
      ? signOf(right) * (spot * survivingMean(law!, span, inTheMoney, 1) - strike * chance)
      : payout * chance;
  }

  const discount = model.discount(maturity);
  const [untouched, survival] = [paymentWithin(corridor), survivingMean(law, corridor, EVERYWHERE, 0)];
  if (knocksIn) return discount * (paymentWithin(EVERYWHERE) - untouched + rebate * survival);
  const level = corridor.find(Number.isFinite);
  const touched = paidAtHit && level !== undefined ? valueAtTouch(law, level, discount) : discount * (1 - survival);
  // A rate far enough below zero has no real root above.
  return Number.isNaN(touched) ? undefined : discount * untouched + rebate * touched;
}
