// The running means of some outputs under any sampling, and the estimates that follow. Their size is fixed: replication
// r adds to batch r mod 64, and the batches are as independent as the replications.
import { BATCHES } from "../generated/kernel-layouts.js";
import { sum } from "../numerics/basic.js";
import {
  agreementWarning,
  criticalValue,
  type Estimate,
  estimateMean,
  ROUNDING,
  sampleWarnings,
  type Warning,
} from "../statistics/estimate.js";
import {
  mergeMoments,
  type Moments,
  MOMENTS_LENGTH,
  packMoments,
  summarize,
  unpackMoments,
  varianceOf,
} from "../statistics/moments.js";
import { allowForSkew } from "../statistics/skewness.js";
import { allowForJump } from "./jumps.js";
import { batchSizes, FEWEST_REPLICATIONS, type Partition, samplesIn, type SamplingStage } from "./partition.js";

/** An unreliable error does not matter if this many samples as large as any seen would move the mean by under the tolerance. */
const UNSEEN_SAMPLES = 1000;

/** The estimate after so many samples. */
export interface TracePoint {
  samples: number;
  value: number;
  stdError: number;
}

export interface Means {
  /** The packed moments of each output's samples, or of its antithetic pairs. */
  moments: Float64Array;
  /** For each batch of replications, each output's sum. Empty where the samples are independent. */
  sums: Float64Array[];
  /** Under a design that stratifies, the largest jump that was found in each output. */
  jumps?: Float64Array;
}

export function emptyMeans(outputs: number): Means {
  return { moments: new Float64Array(MOMENTS_LENGTH * outputs), sums: [] };
}

/** The batch of a replication, or nothing where the samples are independent. */
export function batchOf({ shape }: Partition, replication: number): number | undefined {
  return shape === "independent" ? undefined : replication % BATCHES;
}

/** Adds the packed moments of a segment, for the outputs from `first` up to `end`. */
export function addToMeans(
  means: Means,
  segment: Float64Array,
  batch: number | undefined,
  first = 0,
  end = segment.length / MOMENTS_LENGTH,
): void {
  const sums =
    batch === undefined ? undefined : (means.sums[batch] ??= new Float64Array(segment.length / MOMENTS_LENGTH));
  for (let output = first; output < end; output++) {
    const at = MOMENTS_LENGTH * output;
    const added = unpackMoments(segment, at);
    packMoments(mergeMoments(unpackMoments(means.moments, at), added), means.moments, at);
    if (sums) sums[output] += added.mean * added.count;
  }
}

export function sampleMoments({ moments }: Pick<Means, "moments">, output: number): Moments {
  return unpackMoments(moments, MOMENTS_LENGTH * output);
}

/** An output's largest jump. A control may have taken it out, or the run may never come near it, so the samples bound it. */
export function jumpIn(means: Means, output: number): number {
  const { lowest, highest } = sampleMoments(means, output);
  return Math.min(means.jumps?.[output] ?? 0, highest - lowest);
}

export function batchMeans({ sums }: Means, output: number, stage: SamplingStage): number[] {
  return batchSizes(stage).map((size, batch) => sums[batch][output] / size);
}

/** The moments of the batches' means, each weighted by its size. */
export function batchMoments(means: ArrayLike<number>, stage: SamplingStage): Moments {
  const moments = summarize(means);
  const sizes = batchSizes(stage);
  if (sizes.every((size) => size === sizes[0])) return moments;
  const total = sum(sizes);
  const mean = moments.mean + sum(sizes.map((size, i) => size * (means[i] - moments.mean))) / total;
  const squares = sum(sizes.map((size, i) => size * (means[i] - mean) * (means[i] - mean)));
  return { ...moments, mean, squares: (squares * sizes.length) / total };
}

/** The moments of an output's independent units: its samples, its pairs or its batches. */
function unitMoments(means: Means, output: number, stage: SamplingStage): Moments {
  return means.sums.length > 0 ? batchMoments(batchMeans(means, output, stage), stage) : sampleMoments(means, output);
}

export function tracePoint(means: Means, output: number, stage: SamplingStage): TracePoint {
  const units = unitMoments(means, output, stage);
  return { samples: samplesIn(stage), value: units.mean, stdError: Math.sqrt(varianceOf(units) / units.count) };
}

/**
 * An output's estimate, when the means stand at `stage`. `what` names it in the error for a value that is not finite.
 * `nonZero` is how many samples were not zero before any control variates.
 */
export function estimateOutput(
  means: Means,
  output: number,
  stage: SamplingStage,
  what: string,
  nonZero = Infinity,
): Estimate {
  const units = unitMoments(means, output, stage);
  const estimate = estimateMean(units, what);
  // Rare events and outliers show among the samples, and not among their replications' means.
  const samples = sampleMoments(means, output);
  const warnings = sampleWarnings({ ...samples, nonZero: Math.min(samples.nonZero, nonZero) });
  estimate.interval = allowForSkew(estimate, samples);
  if (means.sums.length === 0) return { ...estimate, warnings };
  const agree = units.highest - units.lowest <= ROUNDING * Math.abs(units.mean);
  if (agree && warnings.length === 0) warnings.push(agreementWarning(stage.replications, "replications"));
  return allowForJump(
    { ...estimate, warnings },
    jumpIn(means, output),
    samplesIn(stage),
    criticalValue(units.count - 1),
  );
}

/**
 * Whether a run may stop on this estimate. It does not stop on a standard error that carries a warning. The exception:
 * 1000 · max |sample| / n ≤ tolerance, as when a near-perfect control leaves an error that never gets reliable.
 */
export function meetsTolerance(
  { stdError, warnings }: Estimate,
  { moments, samples, stage }: { moments: Moments; samples: number; stage: SamplingStage },
  tolerance: number,
): boolean {
  if (stage.replications > 1 && stage.replications < FEWEST_REPLICATIONS) return false;
  if (!(stdError <= tolerance)) return false;
  if (warnings.length === 0) return true;
  const negligible = UNSEEN_SAMPLES * Math.max(-moments.lowest, moments.highest) <= tolerance * samples;
  return negligible && warnings[0].code !== "few-nonzero-samples";
}

export function notConverged(tolerance: number, samples: number): Warning {
  const message = `A reliable standard error of ${tolerance} was not reached in ${samples} samples. Allow more, or reduce the variance.`;
  return { code: "not-converged", message };
}
