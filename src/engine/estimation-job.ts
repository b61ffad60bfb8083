// An estimation as rounds and chunks. A pilot round fits the control variates, if there are any. Then one round runs every
// segment of every group; with a tolerance, a round runs one stage of the groups that are not yet done.
import type { JobDefinition, Round } from "../executors/job.js";
import { LANES } from "../kernel/rows.js";
import { streamOpener } from "../random/job-streams.js";
import type { Rng } from "../random/rng.js";
import { KEPT_STREAMS, streamKeeper } from "./blocks.js";
import {
  type Coefficients,
  type ControlFit,
  type ControlWarning,
  fitControls,
  PILOT_SAMPLES,
} from "./control-variates.js";
import {
  outputCount,
  pilotStream,
  replicationStream,
  type Estimation,
  type EstimationJob,
  type Workload,
} from "./estimation.js";
import { tracePoint, type TracePoint } from "./means.js";
import { samplesIn, type Segment, segmentAt, stageAfter, stagesOf } from "./partition.js";
import { EstimationResults } from "./results.js";
import { segmentSummarizer, type SegmentSummary } from "./segment.js";
import { addSegment, emptyTally, endStage, type Tally } from "./tally.js";

/** All that the rounds so far have found, by group. */
export interface EstimationState {
  coefficients: Coefficients[];
  controlWarnings: ControlWarning[];
  tallies: Tally[];
  lanes: Float64Array;
  /** The first estimand's estimate at the latest stage. */
  latest?: TracePoint;
  /** What the job has made of its workloads' own sums. */
  extra?: unknown;
}

/** A segment as it is merged. `stoppedAt` is the group's from before it. */
export interface MergedSegment {
  group: number;
  index: number;
  segment: Segment;
  stoppedAt: readonly number[];
}

/** The round runs segments `from` to `to` of each of its groups in turn; or, if it is the pilot, fits their controls. */
export interface EstimationInput {
  pilot: boolean;
  groups: number[];
  from: number;
  to: number;
  /** By group. */
  coefficients: Coefficients[];
}

type EstimationPart = SegmentSummary | ControlFit[];

export type EstimationDefinition<Job, Result> = JobDefinition<
  Job,
  EstimationInput,
  EstimationPart,
  EstimationState,
  Result
>;

function meanCost(estimation: Estimation, groups: readonly number[]): number {
  return groups.reduce((cost, group) => cost + estimation.groups[group].cost, 0) / Math.max(groups.length, 1);
}

function groupsWhere(estimation: Estimation, wanted: (group: number) => boolean): number[] {
  return estimation.groups.map((_, group) => group).filter(wanted);
}

export function emptyEstimationState(estimation: Estimation): EstimationState {
  return {
    coefficients: estimation.groups.map(() => []),
    controlWarnings: [],
    tallies: estimation.groups.map((group) => emptyTally(estimation, group)),
    lanes: new Float64Array(LANES),
  };
}

/** The round that fits the control variates. It has no chunks if there are none. */
export function pilotRound(estimation: Estimation): Round<EstimationInput> {
  const groups = groupsWhere(estimation, (group) => estimation.groups[group].controlled);
  const chunkCost = PILOT_SAMPLES * meanCost(estimation, groups);
  return { input: { pilot: true, groups, from: 0, to: 1, coefficients: [] }, chunks: groups.length, chunkCost };
}

/** The round of these segments, for the groups that had not stopped before it. It has no chunks if all had. */
export function segmentsRound(
  estimation: Estimation,
  state: EstimationState | undefined,
  { from, to }: { from: number; to: number },
): Round<EstimationInput> {
  const isRunning = ({ segments, stoppedAt }: Tally): boolean => segments > from || stoppedAt.includes(-1);
  const groups = groupsWhere(estimation, (group) => !state || isRunning(state.tallies[group]));
  return {
    input: { pilot: false, groups, from, to, coefficients: state?.coefficients ?? [] },
    chunks: groups.length * (to - from),
    chunkCost: (meanCost(estimation, groups) * samplesIn(stageAfter(estimation.partition, to)!)) / to,
  };
}

/** With a tolerance a round is one stage, and otherwise the whole run. */
function roundFrom(estimation: Estimation, from: number, state?: EstimationState): Round<EstimationInput> {
  const stages = stagesOf(estimation.partition);
  const end = (estimation.tolerance !== undefined && stages.find(({ segments }) => segments > from)) || stages.at(-1)!;
  return segmentsRound(estimation, state, { from, to: end.segments });
}

function locate({ groups, from, to }: EstimationInput, chunk: number): { group: number; segment: number } {
  return { group: groups[Math.floor(chunk / (to - from))], segment: from + (chunk % (to - from)) };
}

/**
 * The groups of the chunks from `first`, up to the one that `isEnough`; and the round that runs their chunks, `from` to
 * `to`, in a job of those groups alone.
 */
export function excerptOfRound(
  input: EstimationInput,
  first: number,
  count: number,
  isEnough: (group: number) => boolean,
): { groups: number[]; from: number; to: number; round: EstimationInput } {
  const each = input.to - input.from;
  const start = Math.floor(first / each);
  let end = start + 1;
  while (end * each < first + count && !isEnough(input.groups[end - 1])) end++;
  const groups = input.groups.slice(start, end);
  const coefficients = groups.map((group) => input.coefficients[group] ?? []);
  const round = { ...input, groups: groups.map((_, place) => place), coefficients };
  return { groups, from: start * each, to: end * each, round };
}

function chunkRunner(
  { estimation, streams }: EstimationJob,
  input: EstimationInput,
  workloadOf: (group: number) => Workload,
): (chunk: number) => EstimationPart {
  const open = streamOpener(streams);
  const reopen = streamKeeper(open);
  const openSegment = input.groups.length > 1 && input.to - input.from <= KEPT_STREAMS ? reopen : open;

  // Chunks come group by group, so one group's set-up is all that is worth keeping.
  let current: { group: number; summarize: ReturnType<typeof segmentSummarizer> } | undefined;
  return (chunk) => {
    const { group, segment: index } = locate(input, chunk);
    const shape = estimation.groups[group];
    if (input.pilot)
      return fitControls(
        estimation,
        workloadOf(group),
        outputCount(shape),
        reopen(pilotStream(estimation.partition, 0)),
      );
    if (current?.group !== group) {
      current = {
        group,
        summarize: segmentSummarizer(estimation, shape, workloadOf(group), input.coefficients[group]),
      };
    }
    const segment = segmentAt(estimation.partition, index);
    const replicationRng = (): Rng => reopen(replicationStream(estimation.partition, segment.replication));
    return current.summarize(segment, { rng: openSegment(index), replicationRng });
  };
}

/** The job that runs an estimation of these workloads, and makes its result from the estimates. */
export function defineEstimation<Job extends EstimationJob, Result>(
  name: string,
  workloadOf: (job: Job, group: number) => Workload,
  resultOf: (job: Job, results: EstimationResults, extra: unknown) => Result,
  mergeExtra?: (state: unknown, part: unknown, merged: MergedSegment, job: Job) => unknown,
): EstimationDefinition<Job, Result> {
  return {
    name,
    firstRound({ estimation }) {
      const pilot = pilotRound(estimation);
      return pilot.chunks > 0 ? pilot : roundFrom(estimation, 0);
    },

    prepare: (job, input) => chunkRunner(job, input, (group) => workloadOf(job, group)),

    emptyTotal: ({ estimation }) => emptyEstimationState(estimation),

    merge(progress, part, chunk, job, input) {
      const { estimation } = job;
      const { group, segment } = locate(input, chunk);
      if (Array.isArray(part)) {
        progress.coefficients[group] = part.map(({ slopes }) => slopes);
        part.forEach(({ warning }, output) => warning && progress.controlWarnings.push({ ...warning, group, output }));
        return progress;
      }
      const tally = progress.tallies[group];
      // A checkpoint of other groups may hold a segment already.
      if (segment < tally.segments) return progress;
      addSegment(
        estimation,
        estimation.groups[group],
        tally,
        segmentAt(estimation.partition, segment).replication,
        part.moments,
      );
      if (part.extra !== undefined) {
        const merged = {
          group,
          index: segment,
          segment: segmentAt(estimation.partition, segment),
          stoppedAt: tally.stoppedAt,
        };
        progress.extra = mergeExtra!(progress.extra, part.extra, merged, job);
      }
      if (part.jumps) tally.jumps = part.jumps;
      part.lanes?.forEach((sum, lane) => (progress.lanes[lane] += sum));
      const stage = stagesOf(estimation.partition).findIndex(({ segments }) => segments === segment + 1);
      if (stage >= 0) {
        if (group === 0 && tally.stoppedAt[0] < 0)
          progress.latest = tracePoint(tally, 0, stagesOf(estimation.partition)[stage]);
        endStage(estimation, estimation.groups[group], tally, stagesOf(estimation.partition), stage);
      }
      return progress;
    },

    finish(job, input, progress) {
      const next = roundFrom(job.estimation, input.pilot ? 0 : input.to, progress);
      return next.chunks > 0
        ? { next, total: progress }
        : {
            result: resultOf(
              job,
              new EstimationResults(job.estimation, progress.tallies, progress.lanes, progress.controlWarnings),
              progress.extra,
            ),
          };
    },

    preview: (_job, _input, { latest }) => latest,
  };
}
