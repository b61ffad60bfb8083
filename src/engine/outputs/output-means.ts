// The mean of one output, and its change from one scenario to another.
import { BATCHES } from "../../generated/kernel-layouts.js";
import { sum } from "../../numerics/basic.js";
import {
  agreementWarning,
  type Estimate,
  estimateMean,
  notFinite,
  sampleWarnings,
  type Warning,
} from "../../statistics/estimate.js";
import type { Moments } from "../../statistics/moments.js";
import { type Ratio, ratioError, ratioOf, sumOfSquares } from "../../statistics/ratio.js";
import { allowForSkew, allowForTail, tailExponent } from "../../statistics/skewness.js";
import type { QuantileEstimate } from "../../statistics/summary.js";
import { estimateOutput, sampleMoments } from "../means.js";
import { batchSizes, type SamplingStage } from "../partition.js";
import { sideOf } from "../quantiles/tails.js";
import { describeOutput } from "./held.js";
import { isReplicated, type OutputsPlan } from "./plan.js";
import type { OutputsState, OutputTally } from "./state.js";
import type { Weighting } from "./weights.js";

/** A conditional mean needs this many samples, and its weight spread as over this many equal batches. */
const FEWEST_PRESENT = 30;
const FEWEST_EVEN_BATCHES = 8;

/** A run at a point where it has estimates. */
export interface Standing {
  plan: OutputsPlan;
  state: OutputsState;
  stage: SamplingStage;
  weighting: Weighting | undefined;
}

/** Whether an output's mean is over only the samples that have it. */
export function isConditional({ state }: Standing, tally: OutputTally): boolean {
  return tally.conditional === true || tally.count < state.samples;
}

/** The moments of the values that an output's mean is over. */
export function momentsBehind(standing: Standing, tally: OutputTally, entry: number): Moments {
  return sampleMoments((isConditional(standing, tally) && tally.uncontrolled) || tally.means, entry);
}

function withError(value: number, squares: number, batches: number, warnings: Warning[]): Estimate {
  const { stdError, halfWidth } = ratioError(squares, batches);
  return { value, stdError, interval: [value - halfWidth, value + halfWidth], warnings };
}

function batchRatio(
  { plan, stage }: Standing,
  { ratioSums }: Pick<OutputTally, "ratioSums">,
): Ratio & { sizes: number[] } {
  const length = isReplicated(plan) ? batchSizes(stage).length : BATCHES;
  const [totals, sizes] = [0, 1].map((part) =>
    Array.from({ length }, (_, batch) => ratioSums?.[2 * batch + part] ?? 0),
  );
  return { ...ratioOf(totals, sizes), sizes };
}

function conditionalMean(standing: Standing, tally: OutputTally, entry: number): Estimate {
  const moments = momentsBehind(standing, tally, entry);
  if (!Number.isFinite(moments.mean + moments.squares)) throw notFinite(describeOutput(tally));
  const message = `${tally.count} of ${standing.state.samples} samples had this output, so its error is unreliable. Run more.`;
  const warnings: Warning[] =
    tally.count < FEWEST_PRESENT ? [{ code: "few-nonzero-samples", message }] : sampleWarnings(moments);
  if (!tally.conditional) {
    if (tally.count < 2) return withError(tally.count > 0 ? moments.mean : NaN, 0, tally.count, warnings);
    const estimate = estimateMean(moments, describeOutput(tally));
    return { ...estimate, interval: allowForSkew(estimate, moments), warnings };
  }
  const { value, residuals, sizes } = batchRatio(standing, tally);
  if (
    warnings.length === 0 &&
    !(sum(sizes) * sum(sizes) >= FEWEST_EVEN_BATCHES * sumOfSquares(sizes) && sum(sizes) > 0)
  ) {
    const message = "A few weights dominate among the samples that have this output, so its error is unreliable.";
    warnings.push({ code: "dominant-sample", message });
  }
  const estimate = withError(value, sumOfSquares(residuals), sizes.filter(Boolean).length, warnings);
  return standing.plan.weighted ? estimate : { ...estimate, interval: allowForSkew(estimate, moments) };
}

/**
 * Self-normalised: Σwf / Σw = centre + mean(w · (f − centre)) / mean(w). With the centre near the answer, the error of
 * that numerator is the delta method's.
 */
export function restoreMean({ plan, weighting }: Standing, centre: number, x: number): number {
  return plan.scale * centre + x / (weighting?.divisor ?? 1);
}

function restored(standing: Standing, centre: number, { value, stdError, interval, warnings }: Estimate): Estimate {
  const restore = (x: number): number => restoreMean(standing, centre, x);
  return {
    value: restore(value),
    stdError: stdError / (standing.weighting?.divisor ?? 1),
    interval: [restore(interval[0]), restore(interval[1])],
    warnings,
  };
}

export function meanOf(standing: Standing, tally: OutputTally, entry: number): Estimate {
  if (isConditional(standing, tally)) return conditionalMean(standing, tally, entry);
  const { means, uncontrolled, exposure } = tally;
  // A control makes every sample non-zero, which must not hide that the event is rare.
  const nonZero = uncontrolled && sampleMoments(uncontrolled, entry).nonZero;
  const estimate = estimateOutput(means, entry, standing.stage, describeOutput(tally), nonZero);
  const { warnings } = estimate;
  const uneven = exposure && standing.weighting?.meanWarning(estimate.stdError, sampleMoments(exposure, entry).mean);
  if (uneven && warnings.length === 0) warnings.push(uneven);
  return restored(standing, tally.centres?.[entry] ?? 0, estimate);
}

/** Moves the interval of an expected shortfall toward its tail. The moments must be those of the bare values. */
export function allowForLongTail({ level, value, expectedShortfall }: QuantileEstimate, moments: Moments): void {
  const { sign, chance } = sideOf(level);
  const farthest = sign > 0 ? moments.highest : moments.lowest;
  expectedShortfall.interval = allowForTail(expectedShortfall, {
    side: sign,
    pull: (sign * (farthest - value)) / (chance * moments.count),
    asymmetry: 1,
    exponent: tailExponent(moments, Math.abs(farthest - moments.mean)),
  });
}

/** The mean of `tally` less that of `first`, with the error of the paired difference. */
export function changeOf(standing: Standing, tally: OutputTally, first: OutputTally): Estimate {
  const [own, base] = [tally, first].map((output) => meanOf(standing, output, 0));
  if (!isConditional(standing, tally) && !isConditional(standing, first)) {
    const jumps = Float64Array.of(Math.max(tally.means.jumps?.[0] ?? 0, first.means.jumps?.[0] ?? 0));
    const estimate = estimateOutput({ ...tally.change!, jumps }, 0, standing.stage, describeOutput(tally));
    return restored(standing, (tally.centres?.[0] ?? 0) - (first.centres?.[0] ?? 0), estimate);
  }
  const [a, b] = [tally, first].map((output) => batchRatio(standing, output));
  const residuals = a.residuals.map((residual, batch) => residual - b.residuals[batch]);
  const batches = a.sizes.filter((size, batch) => size > 0 || b.sizes[batch] > 0).length;
  const warnings = (own.warnings.length > 0 ? own : base).warnings;
  const change = withError(own.value - base.value, sumOfSquares(residuals), batches, warnings);
  if (change.stdError === 0 && warnings.length === 0) warnings.push(agreementWarning(batches, "batches"));
  return change;
}
