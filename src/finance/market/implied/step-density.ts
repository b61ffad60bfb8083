// How many Euler steps a fitted local volatility needs between each two expiries.
//
// A step of dt freezes σ(x), for x the log price. To first order that acts on an option as if σ² were higher by
// dt · (σ² σ′² − p σ³ σ′), where p is the slope in x of the log density along the paths that end at its strike. Averaged
// over those paths, which are nearly a Brownian bridge, this gives the error of its implied volatility.
import { sum } from "../../../numerics/basic.js";
import { log, square } from "../../../numerics/elementary.js";
import { normalCdf } from "../../../numerics/normal.js";
import { countUpTo } from "../../../numerics/sorted.js";
import type { SurfaceFit } from "./fit.js";
import type { Smile } from "./forward-equation.js";
import { atTheMoney, type Slice } from "./quotes.js";

/** The error aimed at, in volatility. The estimate runs about a third high where it is largest, in the wings. */
const TOLERANCE = 5e-4;
/** The strikes that are watched, in standard deviations from the forward. */
const PROBES = [-2.3, -1.2, 0, 1.2, 2.3];
/** Where a span between expiries is sampled, as shares of it. */
const SAMPLE_TIMES = [1 / 6, 1 / 2, 5 / 6];
/** Pieces further than this many of the bridge's deviations from its mean are left out. */
const REACH = 4;

/** The mean of σ² σ′² − p σ³ σ′ under a normal distribution of x, where p = pull / σ. */
function errorRate({ knots, volatilities }: Smile, mean: number, deviation: number, pull: number): number {
  const first = Math.max(countUpTo(knots, mean - REACH * deviation) - 1, 0);
  let [rate, below] = [0, normalCdf((knots[first] - mean) / deviation)];
  for (let i = first + 1; i < knots.length && knots[i - 1] < mean + REACH * deviation; i++) {
    const upTo = normalCdf((knots[i] - mean) / deviation);
    const slope = (volatilities[i] - volatilities[i - 1]) / (knots[i] - knots[i - 1]);
    rate += (upTo - below) * square((volatilities[i] + volatilities[i - 1]) / 2) * slope * (slope - pull);
    below = upTo;
  }
  return rate;
}

/** The quote that lies nearest to `z` of its own standard deviations from the forward. */
function probeOf({ expiry, forward, quotes }: Slice, z: number): { volatility: number; z: number } {
  const all = quotes.map(({ strike, volatility }) => ({
    volatility,
    z: log(strike / forward) / (volatility * Math.sqrt(expiry)),
  }));
  return all.reduce((best, each) => (Math.abs(each.z - z) < Math.abs(best.z - z) ? each : best));
}

/** The steps a year, in each slice up to `horizon`, that keep the options of that expiry within `tolerance`. */
function densitiesFor({ market: { slices }, fitted }: SurfaceFit, horizon: number, tolerance: number): number[] {
  const last = Math.min(slices.filter(({ expiry }) => expiry < horizon).length, slices.length - 1);
  const ends = [0, ...slices.slice(0, last).map(({ expiry }) => expiry), horizon];
  const variances = ends.map((end, i) => (i === 0 ? 0 : square(atTheMoney(slices[i - 1])) * end));
  const probes = PROBES.map((z) => probeOf(slices[last], z));

  // The error is the sum of weight · span · dt over the slices. It is least for its steps where dt ∝ 1 / √weight.
  const roots = ends.slice(1).map((_, i) => {
    // A span with more than its share of the variance, such as a day of earnings, makes more than its share of the move.
    const pace = Math.sqrt(Math.abs(variances[i + 1] - variances[i]) / variances[last + 1] / (ends[i + 1] - ends[i]));
    const weights = probes.map(({ volatility, z }) => {
      const deviation = volatility * Math.sqrt(horizon);
      const rates = SAMPLE_TIMES.map((at) => {
        const share = Math.min((variances[i] + at * (variances[i + 1] - variances[i])) / variances[last + 1], 0.99);
        const mean = share * (z * deviation + log(slices[last].forward));
        return errorRate(fitted[i].smile, mean, deviation * Math.sqrt(share * (1 - share)), z * pace);
      });
      return Math.abs(sum(rates) / rates.length) / (2 * volatility * horizon);
    });
    return Math.sqrt(Math.max(...weights));
  });
  const total = sum(roots.map((root, i) => root * (ends[i + 1] - ends[i])));
  return roots.map((root) => (root * total) / tolerance);
}

/**
 * The steps a year in each slice, for a product whose dates run from `first` to `horizon`. Options of the expiries in
 * between are held to the same error in price as those of the horizon.
 */
export function stepDensities(fit: SurfaceFit, first: number, horizon: number): number[] {
  const between = fit.market.slices.map(({ expiry }) => expiry).filter((expiry) => expiry >= first && expiry < horizon);
  const wanted = [horizon, ...between].map((time) => densitiesFor(fit, time, TOLERANCE * Math.sqrt(horizon / time)));
  return wanted[0].map((_, slice) => Math.max(...wanted.map((densities) => densities[slice] ?? 0)));
}
