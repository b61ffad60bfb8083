// A study as rounds and chunks. A pilot round fits the control variates, if there are any. Then one round runs every
// segment of every group; with a tolerance, a round runs one stage of the groups that are not yet done.
import type { JobKind, Round } from "../executors/job.js";
import { LANES } from "../kernel/rows.js";
import { streamOpener } from "../random/job-streams.js";
import type { Rng } from "../random/rng.js";
import {
  type Coefficients,
  type ControlFit,
  type ControlWarning,
  fitControls,
  PILOT_SAMPLES,
} from "./control-variates.js";
import { samplesIn, segmentAt, type Stage, stagesOf } from "./cut.js";
import { Findings } from "./findings.js";
import { segmentSummarizer, type SegmentSummary } from "./segment.js";
import { outputCount, pilotStream, replicationStream, type Study, type StudyJob, type Workload } from "./study.js";
import { addSegment, emptyTally, endStage, type Tally, tracePoint, type TracePoint } from "./tally.js";

/** All that the rounds so far have found, by group. */
interface Progress {
  coefficients: Coefficients[];
  controlWarnings?: ControlWarning[];
  tallies: Tally[];
  lanes: Float64Array;
  /** The first subject's estimate at the latest stage. */
  latest?: TracePoint;
}

/** The round runs segments `from` to `to` of each of its groups in turn; or, if it is the pilot, fits their controls. */
interface StudyInput {
  pilot: boolean;
  groups: number[];
  from: number;
  to: number;
  /** Nothing, in the first round. */
  before?: Progress;
}

type StudyPart = SegmentSummary | ControlFit[];

export type StudyKind<Job, Result> = JobKind<Job, StudyInput, StudyPart, Progress, Result>;

const stageLists = new WeakMap<Study, Stage[]>();

/** Every merge asks for the stages. */
function stages(study: Study): Stage[] {
  if (!stageLists.has(study)) stageLists.set(study, stagesOf(study.cut));
  return stageLists.get(study)!;
}

function meanCost(study: Study, groups: readonly number[]): number {
  return groups.reduce((cost, group) => cost + study.groups[group].cost, 0) / Math.max(groups.length, 1);
}

function groupsWhere(study: Study, wanted: (group: number) => boolean): number[] {
  return study.groups.map((_, group) => group).filter(wanted);
}

/** The round that goes on from segment `from`. It has no chunks if every group is done. */
function samplingRound(study: Study, from: number, before?: Progress): Round<StudyInput> {
  const groups = groupsWhere(study, (group) => before?.tallies[group].stoppedAt.includes(-1) ?? true);
  const last = stages(study).at(-1)!;
  const end = (study.tolerance !== undefined && stages(study).find(({ segments }) => segments > from)) || last;
  return {
    input: { pilot: false, groups, from, to: end.segments, before },
    chunks: groups.length * (end.segments - from),
    chunkCost: (meanCost(study, groups) * samplesIn(end)) / end.segments,
  };
}

function locate({ groups, from, to }: StudyInput, chunk: number): { group: number; segment: number } {
  return { group: groups[Math.floor(chunk / (to - from))], segment: from + (chunk % (to - from)) };
}

function chunkRunner(
  { study, streams }: StudyJob,
  input: StudyInput,
  workloadOf: (group: number) => Workload,
): (chunk: number) => StudyPart {
  const open = streamOpener(streams);
  // These come up again and again, and some generators jump slowly.
  const kept = new Map<number, Rng>();
  function reopen(index: number): Rng {
    if (!kept.has(index)) kept.set(index, open(index));
    return kept.get(index)!.clone();
  }
  const openSegment = input.groups.length > 1 && input.to - input.from <= 1024 ? reopen : open;

  // Chunks come group by group, so one group's set-up is all that is worth keeping.
  let current: { group: number; summarize: ReturnType<typeof segmentSummarizer> } | undefined;
  return (chunk) => {
    const { group, segment: index } = locate(input, chunk);
    const shape = study.groups[group];
    if (input.pilot)
      return fitControls(study, workloadOf(group), outputCount(shape), reopen(pilotStream(study.cut, 0)));
    if (current?.group !== group) {
      current = {
        group,
        summarize: segmentSummarizer(study, shape, workloadOf(group), input.before?.coefficients[group]),
      };
    }
    const segment = segmentAt(study.cut, index);
    const replicationRng = (): Rng => reopen(replicationStream(study.cut, segment.replication));
    return current.summarize(segment, { rng: openSegment(index), replicationRng });
  };
}

/** The kind of job that runs a study of these workloads, and makes its result from the findings. */
export function studyKind<Job extends StudyJob, Result>(
  name: string,
  workloadOf: (job: Job, group: number) => Workload,
  resultOf: (job: Job, findings: Findings) => Result,
): StudyKind<Job, Result> {
  return {
    name,
    firstRound({ study }) {
      const groups = groupsWhere(study, (group) => study.groups[group].controlled);
      if (groups.length === 0) return samplingRound(study, 0);
      const chunkCost = PILOT_SAMPLES * meanCost(study, groups);
      return { input: { pilot: true, groups, from: 0, to: 1 }, chunks: groups.length, chunkCost };
    },

    prepare: (job, input) => chunkRunner(job, input, (group) => workloadOf(job, group)),

    emptyTotal: ({ study }, { before }) =>
      structuredClone(before) ?? {
        coefficients: study.groups.map(() => []),
        tallies: study.groups.map((group) => emptyTally(study, group)),
        lanes: new Float64Array(LANES),
      },

    merge(progress, part, chunk, { study }, input) {
      const { group, segment } = locate(input, chunk);
      if (Array.isArray(part)) {
        progress.coefficients[group] = part.map(({ slopes }) => slopes);
        part.forEach(
          ({ warning }, output) => warning && (progress.controlWarnings ??= []).push({ ...warning, group, output }),
        );
        return progress;
      }
      const tally = progress.tallies[group];
      addSegment(study, study.groups[group], tally, segmentAt(study.cut, segment).replication, part);
      part.lanes?.forEach((sum, lane) => (progress.lanes[lane] += sum));
      const stage = stages(study).findIndex(({ segments }) => segments === segment + 1);
      if (stage >= 0) {
        if (group === 0 && tally.stoppedAt[0] < 0) progress.latest = tracePoint(tally, 0, stages(study)[stage]);
        endStage(study, study.groups[group], tally, stages(study), stage);
      }
      return progress;
    },

    finish(job, input, progress) {
      const next = samplingRound(job.study, input.pilot ? 0 : input.to, progress);
      return next.chunks > 0
        ? { next }
        : {
            result: resultOf(job, new Findings(job.study, progress.tallies, progress.lanes, progress.controlWarnings)),
          };
    },

    preview: (_job, _input, { latest }) => latest,
  };
}
