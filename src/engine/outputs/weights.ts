// What the likelihood ratios of importance sampling say of an estimate's reliability.
import { square } from "../../numerics/elementary.js";
import { notFinite, ROUNDING, type Warning } from "../../statistics/estimate.js";
import { estimateOutput } from "../means.js";
import { samplesIn, type SamplingStage } from "../partition.js";
import type { OutputsPlan } from "./plan.js";
import type { OutputsState } from "./state.js";

/** The weights' true mean is 1. Beyond this many standard errors from that, the largest have not been seen. */
const WIDEST_WEIGHT_MISS = 4;
/** Below this effective sample size, the weights' own standard error is too rough to tell. */
const FEWEST_EFFECTIVE = 100;

export interface Weighting {
  /** Kong's (1992) effective sample size. */
  effectiveSize: number;
  /** What a mean is divided by: the mean weight if it is self-normalised, and otherwise 1. */
  divisor: number;
  /** The warning for a mean with this error, where `exposure` is the mean of weight² · |value|. */
  meanWarning(stdError: number, exposure: number): Warning | undefined;
  histogramWarning(): Warning | undefined;
}

export function weightingOf(
  plan: OutputsPlan,
  { weightMeans }: OutputsState,
  stage: SamplingStage,
): Weighting | undefined {
  if (!weightMeans) return undefined;
  const [{ value: mean, stdError }, { value: meanSquare }] = [0, 1].map((i) =>
    estimateOutput(weightMeans, i, stage, "The likelihood ratio"),
  );
  if (plan.selfNormalized && mean === 0) throw notFinite("The self-normalised weight");
  const samples = samplesIn(stage);
  const effectiveSize = meanSquare > 0 ? (samples * square(mean)) / meanSquare : 0;
  // Larger weights than were drawn seem to hold part of the mean weight.
  const unsettled =
    effectiveSize < Math.min(FEWEST_EFFECTIVE, samples / 10) ||
    Math.abs(mean - 1) > WIDEST_WEIGHT_MISS * stdError + ROUNDING;
  const unseenWeight = Math.max(Math.abs(1 - mean), 2 * stdError);
  return {
    effectiveSize,
    divisor: plan.selfNormalized ? mean : 1,
    meanWarning(error, exposure) {
      // A proposal for a rare event misses most of the weight by design, but only where the output is zero.
      if (!unsettled || !(plan.selfNormalized || (unseenWeight * exposure) / meanSquare > error)) return undefined;
      const message = `The weights are uneven, with a mean of ${mean.toPrecision(3)}, so a few samples that were not drawn would dominate. Widen the proposals.`;
      return { code: "dominant-sample", message };
    },
    histogramWarning() {
      const message = "A few weights dominate, so the probabilities are unreliable where the proposals seldom reach.";
      return unsettled ? { code: "dominant-sample", message } : undefined;
    },
  };
}
