// What an estimation has seen of one group, and which of its estimands have stopped.
import { type Estimation, type Group, outputCount } from "./estimation.js";
import {
  addToMeans,
  batchOf,
  emptyMeans,
  estimateOutput,
  type Means,
  meetsTolerance,
  sampleMoments,
  tracePoint,
  type TracePoint,
} from "./means.js";
import { samplesIn, type SamplingStage } from "./partition.js";

export interface Tally extends Means {
  /** How many segments have been merged. */
  segments: number;
  /** For each estimand, the stage at which it stopped, or −1. */
  stoppedAt: number[];
  traces: TracePoint[][];
}

export function emptyTally(estimation: Estimation, group: Group): Tally {
  return {
    ...emptyMeans(outputCount(group)),
    segments: 0,
    stoppedAt: group.estimands.map(() => -1),
    traces: estimation.trace ? group.estimands.map(() => []) : [],
  };
}

/** Each estimand's first output. */
export function firstOutputs({ estimands }: { estimands: readonly { outputs: number }[] }): number[] {
  let next = 0;
  return estimands.map(({ outputs }) => (next += outputs) - outputs);
}

/** Adds a segment's packed moments to those of the estimands that are still running. */
export function addSegment(
  estimation: Estimation,
  group: Group,
  tally: Tally,
  replication: number,
  moments: Float64Array,
): void {
  tally.segments++;
  const batch = batchOf(estimation.partition, replication);
  for (const [estimand, first] of firstOutputs(group).entries()) {
    if (tally.stoppedAt[estimand] < 0)
      addToMeans(tally, moments, batch, first, first + group.estimands[estimand].outputs);
  }
}

/** Whether an output's error is small enough, and can be believed. */
export function hasConverged(
  { tolerance = 0 }: Estimation,
  tally: Tally,
  output: number,
  stage: SamplingStage,
): boolean {
  return (
    tracePoint(tally, output, stage).stdError <= tolerance &&
    meetsTolerance(
      estimateOutput(tally, output, stage, ""),
      { moments: sampleMoments(tally, output), samples: samplesIn(stage), stage },
      tolerance,
    )
  );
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
    if (!done && estimation.tolerance !== undefined) {
      const judged = Array.from({ length: group.estimands[estimand].judged }, (_, i) => first + i);
      // More samples cannot mend one that was not finite.
      done =
        judged.every((output) => hasConverged(estimation, tally, output, stage)) ||
        judged.some((output) => !Number.isFinite(tracePoint(tally, output, stage).stdError));
    }
    if (done) tally.stoppedAt[estimand] = index;
  }
}
