// A local volatility that reprices the quotes, found one expiry after another (Andreasen and Huge 2011). Between two
// expiries it does not depend on time, and it has a knot at each strike of the later one. So there are as many
// unknowns as quotes, and Newton's method solves for them.
//
// Noise in the quotes would make the local volatility jagged, and arbitrage would make it infinite or zero. So each
// quote gives way by an amount that is nil while the smile is tame, and grows fast as it gets a sharp corner.
import { clamp } from "../../../numerics/basic.js";
import { exp, log, square } from "../../../numerics/elementary.js";
import { LinearSystem } from "../../../numerics/linalg/linear-system.js";
import type { CashDividend } from "../forward.js";
import { type Evolution, ForwardEquation, type Smile } from "./forward-equation.js";
import { atTheMoney, type QuotedMarket, type Slice } from "./quotes.js";

// A corner is half the change of slope of log σ, over one standard deviation of the log price.
const TAME_CORNER = 0.75;
/** Beyond that a quote gives way by this share of itself, times the excess cubed. */
const CORNER_WEIGHTS = { repairing: 0.004, exact: 1e-4 };
/** It always gives way by this share times the curvature, which settles knots that are too close to tell apart. */
const CURVATURE_WEIGHT = 5e-7;
/** The logarithm of how far a local volatility may be from the quote at its knot, 6 times, before the quote gives way. */
const TAME_RATIO = 1.8;
/** Below this share of the quoted price, the logarithm of the ratio goes on as a straight line. */
const LEAST_RATIO = 1e-3;

/** The change in a logarithm by which derivatives are taken. */
export const NUDGE = 1e-6;
const MOST_ITERATIONS = 60;
const MOST_HALVINGS = 12;
/** In volatility. */
const TOLERANCE = 1e-9;
/** A Jacobian is kept for as long as each step cuts the residual to this share. */
const GOOD_STEP = 0.2;

/** The fit up to one expiry. */
export interface FittedSlice {
  smile: Smile;
  /** The call prices at that expiry. */
  calls: Float64Array;
}

/** A smile for each slice of `market`, and the solver that they were fitted with. */
export interface SurfaceFit {
  market: QuotedMarket;
  equation: ForwardEquation;
  fitted: FittedSlice[];
}

function excessCubed(x: number, tame: number): number {
  const excess = x - Math.min(Math.max(x, -tame), tame);
  return excess * square(excess);
}

/** How far below its quote each option's volatility may lie. */
function concessions(slice: Slice, { knots, volatilities }: Smile): number[] {
  const { expiry, forward, quotes } = slice;
  const level = atTheMoney(slice);
  const weight = slice.repair ? CORNER_WEIGHTS.repairing : CORNER_WEIGHTS.exact;
  const logs = volatilities.map(log);
  const slopeAfter = (i: number): number =>
    i < 0 || i + 1 === knots.length ? 0 : (logs[i + 1] - logs[i]) / (knots[i + 1] - knots[i]);
  return quotes.map(({ volatility, vega }, i) => {
    const deviation = Math.max(volatility, level) * Math.sqrt(expiry);
    const corner = ((slopeAfter(i - 1) - slopeAfter(i)) * deviation) / 2;
    // Where knots are dense, small corners add up to a large one.
    const perDeviation = i === 0 || i + 1 === knots.length ? 1 : (2 * deviation) / (knots[i + 1] - knots[i - 1]);
    const sharp = weight * excessCubed(corner * Math.sqrt(1 + square(perDeviation / 4)), TAME_CORNER);
    // A quote far from the money is the less certain, and moving it costs little.
    const softness = Math.sqrt((0.4 * forward * Math.sqrt(expiry)) / vega);
    const extreme = excessCubed(logs[i] - log(volatility), TAME_RATIO);
    return volatility * (softness * (sharp + CURVATURE_WEIGHT * corner * perDeviation) + extreme);
  });
}

/** What the fit makes zero, in units of volatility. A price's logarithm is nearly straight in it, far out too. */
export function residualsOf(equation: ForwardEquation, slice: Slice, { smile, calls }: FittedSlice): number[] {
  return concessions(slice, smile).map((concession, i) => {
    const quote = slice.quotes[i];
    const ratio = equation.priceOf(calls, quote) / quote.price;
    const logRatio = ratio > LEAST_RATIO ? log(ratio) : log(LEAST_RATIO) + ratio / LEAST_RATIO - 1;
    return (logRatio * quote.price) / quote.vega + concession;
  });
}

/** The smile with the logarithm of one volatility nudged. */
export function nudgedSmile({ knots, volatilities }: Smile, knot: number): Smile {
  return { knots, volatilities: volatilities.map((each, i) => (i === knot ? each * (1 + NUDGE) : each)) };
}

/** The forward volatility at the money, with a straight skew that is twice that of the quotes near the money. */
function firstGuess(slice: Slice, before: Slice | undefined): Smile {
  const level = atTheMoney(slice);
  const earlier = before ? square(atTheMoney(before)) * before.expiry : 0;
  const forwardVariance = (square(level) * slice.expiry - earlier) / (slice.expiry - (before?.expiry ?? 0));
  const ratio = Math.sqrt(clamp(forwardVariance / square(level), [0.1, 10]));
  return {
    knots: slice.quotes.map(({ strike }) => log(strike)),
    volatilities: slice.quotes.map(({ volatility }) => ratio * volatility * Math.sqrt(volatility / level)),
  };
}

function lengthOf(residuals: readonly number[]): number {
  return Math.sqrt(residuals.reduce((sum, residual) => sum + square(residual), 0));
}

function fitSlice(
  equation: ForwardEquation,
  slice: Slice,
  before: Slice | undefined,
  start: { calls: Float64Array; dividends: readonly CashDividend[] },
): FittedSlice {
  function tryOut(smiles: Smile[]): (FittedSlice & { residuals: number[] })[] {
    const evolutions = smiles.map((smile): Evolution => ({ ...start, smile }));
    return equation.advance(evolutions, before?.expiry ?? 0, slice.expiry).map((calls, i) => {
      const fitted = { smile: smiles[i], calls };
      return { ...fitted, residuals: residualsOf(equation, slice, fitted) };
    });
  }

  let [best] = tryOut([firstGuess(slice, before)]);
  let jacobian: LinearSystem | undefined;
  for (let iteration = 0; iteration < MOST_ITERATIONS && lengthOf(best.residuals) > TOLERANCE; iteration++) {
    const { smile, residuals } = best;
    const fresh = jacobian === undefined;
    if (jacobian === undefined) {
      const nudged = tryOut(residuals.map((_, knot) => nudgedSmile(smile, knot)));
      jacobian = new LinearSystem(residuals.length, (i, j) => (nudged[j].residuals[i] - residuals[i]) / NUDGE);
    }
    const step = jacobian.solve(residuals);
    // No volatility changes by more than a factor of e at once.
    let share = 1 / Math.max(1, ...step.map(Math.abs));
    for (let halving = 0; halving < (fresh ? MOST_HALVINGS : 1) && best.smile === smile; halving++, share /= 2) {
      const volatilities = smile.volatilities.map((each, i) => each * exp(-share * step[i]));
      const [trial] = tryOut([{ knots: smile.knots, volatilities }]);
      if (lengthOf(trial.residuals) < lengthOf(residuals)) best = trial;
    }
    if (fresh && best.smile === smile) break;
    if (lengthOf(best.residuals) > GOOD_STEP * lengthOf(residuals)) jacobian = undefined;
  }
  return { smile: best.smile, calls: best.calls };
}

/** It never refuses: the caller sees from the fitted calls how far each quote was missed. */
export function fitSurface(market: QuotedMarket): SurfaceFit {
  const { slices, dividends } = market;
  const equation = new ForwardEquation(slices);
  const fitted: FittedSlice[] = [];
  slices.forEach((slice, i) => {
    const calls = i === 0 ? equation.payoff() : fitted[i - 1].calls;
    fitted.push(fitSlice(equation, slice, slices[i - 1], { calls, dividends }));
  });
  return { market, equation, fitted };
}
