// What an estimation has seen of one group, and the estimates that follow from it.
import { agreementWarning, type Estimate, estimateMean, ROUNDING, sampleWarnings } from "../statistics/estimate.js";
import {
  mergeMoments,
  type Moments,
  MOMENTS_LENGTH,
  packMoments,
  summarize,
  unpackMoments,
  varianceOf,
} from "../statistics/moments.js";
import { type Group, outputCount, type Estimation } from "./estimation.js";
import { FEWEST_REPLICATIONS, samplesIn, type SamplingStage } from "./partition.js";
import type { SegmentSummary } from "./segment.js";

/** An unreliable error does not matter if this many samples as large as any seen would move the mean by under the tolerance. */
const UNSEEN_SAMPLES = 1000;

/** The estimate after so many samples. */
export interface TracePoint {
  samples: number;
  value: number;
  stdError: number;
}

export interface Tally {
  /** The packed moments of each output's samples. */
  moments: Float64Array;
  /** For each replication, each output's sum. Empty where the samples are independent. */
  sums: Float64Array[];
  /** For each replication, the `blockSums` of its segments. */
  blockSums: Float64Array[];
  /** For each estimand, the stage at which it stopped, or −1. */
  stoppedAt: number[];
  traces: TracePoint[][];
}

export function emptyTally(estimation: Estimation, group: Group): Tally {
  return {
    moments: new Float64Array(MOMENTS_LENGTH * outputCount(group)),
    sums: [],
    blockSums: [],
    stoppedAt: group.estimands.map(() => -1),
    traces: estimation.trace ? group.estimands.map(() => []) : [],
  };
}

/** Each estimand's first output. */
export function firstOutputs({ estimands }: Group): number[] {
  let next = 0;
  return estimands.map(({ outputs }) => (next += outputs) - outputs);
}

/** Adds a segment's moments to those of the estimands that are still running. */
export function addSegment(
  estimation: Estimation,
  group: Group,
  tally: Tally,
  replication: number,
  segment: SegmentSummary,
): void {
  const { blockSums } = segment;
  blockSums?.forEach((sum, i) => ((tally.blockSums[replication] ??= new Float64Array(blockSums.length))[i] += sum));
  const replicated = estimation.partition.shape !== "independent";
  const sums = replicated ? (tally.sums[replication] ??= new Float64Array(outputCount(group))) : undefined;
  for (const [estimand, first] of firstOutputs(group).entries()) {
    if (tally.stoppedAt[estimand] >= 0) continue;
    for (let output = first; output < first + group.estimands[estimand].outputs; output++) {
      const at = MOMENTS_LENGTH * output;
      const added = unpackMoments(segment.moments, at);
      packMoments(mergeMoments(unpackMoments(tally.moments, at), added), tally.moments, at);
      if (sums) sums[output] += added.mean * added.count;
    }
  }
}

export function replicationMeans(tally: Tally, output: number, { replications, size }: SamplingStage): number[] {
  return tally.sums.slice(0, replications).map((sums) => sums[output] / size);
}

/** The moments of an output's independent units: its samples, its pairs or its replications. */
function unitMoments(tally: Tally, output: number, stage: SamplingStage): Moments {
  if (tally.sums.length > 0) return summarize(replicationMeans(tally, output, stage));
  return unpackMoments(tally.moments, MOMENTS_LENGTH * output);
}

export function tracePoint(tally: Tally, output: number, stage: SamplingStage): TracePoint {
  const units = unitMoments(tally, output, stage);
  return { samples: samplesIn(stage), value: units.mean, stdError: Math.sqrt(varianceOf(units) / units.count) };
}

/** An output's estimate, when the tally stands at `stage`. `what` names it in the error for a value that is not finite. */
export function estimateOutput(tally: Tally, output: number, stage: SamplingStage, what: string): Estimate {
  const units = unitMoments(tally, output, stage);
  const estimate = estimateMean(units, what);
  if (tally.sums.length === 0) return estimate;
  // Rare events and outliers show among the samples, and not among their replications' means.
  const warnings = sampleWarnings(unpackMoments(tally.moments, MOMENTS_LENGTH * output));
  const agree = units.highest - units.lowest <= ROUNDING * Math.abs(units.mean);
  if (agree && warnings.length === 0) warnings.push(agreementWarning(units.count, "replications"));
  return { ...estimate, warnings };
}

/** Whether an output's error is small enough, and can be believed. */
export function meetsTolerance(estimation: Estimation, tally: Tally, output: number, stage: SamplingStage): boolean {
  if (estimation.partition.shape !== "independent" && stage.replications < FEWEST_REPLICATIONS) return false;
  if (!(tracePoint(tally, output, stage).stdError <= (estimation.tolerance ?? 0))) return false;
  const { warnings } = estimateOutput(tally, output, stage, "");
  if (warnings.length === 0) return true;
  // A near-perfect control leaves an error that never gets reliable, long after it has stopped mattering.
  const { lowest, highest } = unpackMoments(tally.moments, MOMENTS_LENGTH * output);
  const negligible = UNSEEN_SAMPLES * Math.max(-lowest, highest) <= estimation.tolerance! * samplesIn(stage);
  return negligible && warnings[0].code !== "few-nonzero-samples";
}

/** Records the traces at a stage, and stops the estimands that are done. */
export function endStage(
  estimation: Estimation,
  group: Group,
  tally: Tally,
  stages: readonly SamplingStage[],
  index: number,
): void {
  const stage = stages[index];
  for (const [estimand, first] of firstOutputs(group).entries()) {
    if (tally.stoppedAt[estimand] >= 0) continue;
    if (estimation.trace) tally.traces[estimand].push(tracePoint(tally, first, stage));
    let done = index === stages.length - 1;
    if (!done && estimation.tolerance !== undefined && samplesIn(stage) >= (group.estimands[estimand].fewest ?? 0)) {
      const judged = Array.from({ length: group.estimands[estimand].judged }, (_, i) => first + i);
      // More samples cannot mend one that was not finite.
      done =
        judged.every((output) => meetsTolerance(estimation, tally, output, stage)) ||
        judged.some((output) => !Number.isFinite(tracePoint(tally, output, stage).stdError));
    }
    if (done) tally.stoppedAt[estimand] = index;
  }
}
