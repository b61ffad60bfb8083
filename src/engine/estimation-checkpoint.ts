// An estimation's progress as checkpoints store it. It is kept by estimand, so a release that groups them in another
// way can still go on from it.
import type { RoundProgress } from "../executors/checkpoint-form.js";
import type { Warning } from "../statistics/estimate.js";
import type { Estimation, Group } from "./estimation.js";
import {
  emptyEstimationState,
  type EstimationInput,
  type EstimationState,
  pilotRound,
  segmentsRound,
} from "./estimation-job.js";
import type { TracePoint } from "./means.js";
import { stagesOf } from "./partition.js";
import {
  meansOfVersion1,
  restoreMeans,
  restorePartition,
  type SavedMeans,
  type SavedPartition,
  saveMeans,
  savePartition,
} from "./saved-means.js";
import { firstOutputs, type Tally } from "./tally.js";
import type { Version1Study, Version1StudyInput, Version1StudyTotal } from "./version-1.js";

/** Estimands that have run on the same draws. The first four lists have an item for each. */
interface SavedGroup {
  /** What the job calls each: for a book, the trade's row. */
  members: number[];
  outputCounts: number[];
  /** The segments after which it stopped, or 0. */
  stoppedAfter: number[];
  traces: TracePoint[][];
  /** How many segments have been merged. */
  segments: number;
  means: SavedMeans;
  /** For each output, the coefficients of its controls. Empty until they are fitted. */
  slopes: number[][];
  controlWarnings: (Warning & { output: number })[];
}

export interface SavedEstimation {
  partition: SavedPartition;
  /** The round under way runs these segments of each group. It is missing while the controls are fitted. */
  segments?: { from: number; to: number };
  groups: SavedGroup[];
  /** For independent samples, the weighted total of the estimands, summed over each of 256 batches. */
  totalSums: Float64Array;
  /** The job's own sums, which must not depend on the grouping. For a book they are its `RiskTally`. */
  extra?: unknown;
}

type Members = readonly number[][];

function warningsByGroup(
  warnings: Version1StudyTotal["controlWarnings"] = [],
): Map<number, SavedGroup["controlWarnings"]> {
  const byGroup = new Map<number, SavedGroup["controlWarnings"]>();
  for (const { group, output, code, message } of warnings) {
    if (!byGroup.has(group)) byGroup.set(group, []);
    byGroup.get(group)!.push({ output, code, message });
  }
  return byGroup;
}

export function saveEstimation(
  { partition, groups }: Estimation,
  members: Members,
  { round: { input }, total }: RoundProgress<EstimationInput, EstimationState>,
): SavedEstimation {
  const [stages, warnings] = [stagesOf(partition), warningsByGroup(total.controlWarnings)];
  return {
    partition: savePartition(partition),
    segments: input.pilot ? undefined : { from: input.from, to: input.to },
    groups: total.tallies.map((tally, group) => ({
      members: members[group],
      outputCounts: groups[group].estimands.map(({ outputs }) => outputs),
      stoppedAfter: tally.stoppedAt.map((stage) => stages[stage]?.segments ?? 0),
      traces: tally.traces,
      segments: tally.segments,
      means: saveMeans(tally),
      slopes: total.coefficients[group],
      controlWarnings: warnings.get(group) ?? [],
    })),
    totalSums: total.lanes,
    extra: total.extra,
  };
}

export function estimationOfVersion1(
  { cut, groups }: Version1Study,
  members: Members,
  input: Version1StudyInput,
  done: number,
  total: Version1StudyTotal,
): SavedEstimation {
  const { pilot, from, to } = input;
  const [stages, warnings] = [stagesOf(cut), warningsByGroup(total.controlWarnings)];
  const merged = new Map(
    input.groups.map((group, i) => [group, Math.min(Math.max(from + done - i * (to - from), from), to)]),
  );
  return {
    partition: savePartition(cut),
    segments: pilot ? undefined : { from, to },
    groups: total.tallies.map((tally, group) => ({
      members: members[group],
      outputCounts: groups[group].subjects.map(({ outputs }) => outputs),
      stoppedAfter: tally.stoppedAt.map((stage) => stages[stage]?.segments ?? 0),
      traces: tally.traces,
      segments: pilot ? 0 : (merged.get(group) ?? from),
      means: meansOfVersion1(tally),
      slopes: total.coefficients[group],
      controlWarnings: warnings.get(group) ?? [],
    })),
    totalSums: total.lanes,
  };
}

/** Estimands that share a saved group and a planned one: they stand at the same segment, and may share their draws. */
interface Regrouped {
  saved: SavedGroup;
  /** Their places in the saved group. */
  places: number[];
  group: Group;
}

/** It gives nothing if the plan has an estimand that was not saved, or one with other outputs. */
function regroup(
  planned: readonly Group[],
  members: Members,
  savedGroups: readonly SavedGroup[],
): Regrouped[] | undefined {
  const unmatched = new Map(
    members.flatMap((list, group) => list.map((member, place) => [member, { group, place }] as const)),
  );
  const all: Regrouped[] = [];
  for (const saved of savedGroups) {
    const byPlanned = new Map<number, Regrouped>();
    for (const [place, member] of saved.members.entries()) {
      const now = unmatched.get(member);
      if (!now) continue;
      unmatched.delete(member);
      const estimand = planned[now.group].estimands[now.place];
      if (estimand.outputs !== saved.outputCounts[place]) return undefined;
      if (!byPlanned.has(now.group))
        byPlanned.set(now.group, { saved, places: [], group: { ...planned[now.group], estimands: [] } });
      byPlanned.get(now.group)!.places.push(place);
      byPlanned.get(now.group)!.group.estimands.push(estimand);
    }
    all.push(...byPlanned.values());
  }
  return unmatched.size === 0 ? all : undefined;
}

function savedOutputs({ saved: { outputCounts }, places }: Regrouped): number[] {
  const firsts = firstOutputs({ estimands: outputCounts.map((outputs) => ({ outputs })) });
  return places.flatMap((place) => Array.from({ length: outputCounts[place] }, (_, i) => firsts[place] + i));
}

/** The chunks at the start of a round that need not run again. A later one that was merged is run and ignored. */
function chunksDone({ pilot, groups, from, to }: EstimationInput, { tallies, coefficients }: EstimationState): number {
  let done = 0;
  for (const group of groups) {
    const chunks = pilot ? Math.sign(coefficients[group].length) : tallies[group].segments - from;
    done += chunks;
    if (chunks < to - from) break;
  }
  return done;
}

export function restoreEstimation(
  planned: Estimation,
  members: Members,
  saved: SavedEstimation,
): ({ estimation: Estimation; members: number[][] } & RoundProgress<EstimationInput, EstimationState>) | undefined {
  const parts = regroup(planned.groups, members, saved.groups);
  if (!parts) return undefined;
  const estimation = {
    ...planned,
    partition: restorePartition(saved.partition),
    groups: parts.map(({ group }) => group),
  };
  const stages = stagesOf(estimation.partition);
  const total = { ...emptyEstimationState({ ...estimation, groups: [] }), lanes: saved.totalSums, extra: saved.extra };
  for (const [group, part] of parts.entries()) {
    const { means, segments, stoppedAfter, traces, slopes, controlWarnings } = part.saved;
    const outputs = savedOutputs(part);
    const tally: Tally = {
      ...restoreMeans(means, outputs),
      segments,
      stoppedAt: part.places.map((place) => stages.findIndex((stage) => stage.segments === stoppedAfter[place])),
      traces: traces.length > 0 ? part.places.map((place) => traces[place]) : [],
    };
    total.tallies.push(tally);
    total.coefficients.push(slopes.length > 0 ? outputs.map((output) => slopes[output]) : []);
    for (const warning of controlWarnings) {
      if (outputs.includes(warning.output))
        total.controlWarnings.push({ ...warning, group, output: outputs.indexOf(warning.output) });
    }
  }
  const round = saved.segments ? segmentsRound(estimation, total, saved.segments) : pilotRound(estimation);
  const regrouped = parts.map(({ saved, places }) => places.map((place) => saved.members[place]));
  return { estimation, members: regrouped, round, done: chunksDone(round.input, total), total };
}
