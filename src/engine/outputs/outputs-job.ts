// The statistics of named outputs as rounds and chunks: a pilot for the grids and one for the control variates, where
// the plan has them, and then the segments. With a tolerance, each round of segments is one stage.
import type { JobDefinition, Round } from "../../executors/job.js";
import { LANES } from "../../kernel/rows.js";
import { type SamplingStage, samplesIn, segmentAt, stageAfter, stagesOf } from "../partition.js";
import { valuesForGrid } from "./held.js";
import type { OutputSetup, SegmentOutputs } from "./parts.js";
import { controlChunks, type OutputRegressions, runControlPilot, runGridPilot } from "./pilots.js";
import { hasGrids, type OutputsPlan } from "./plan.js";
import {
  allConverged,
  firstTracePoint,
  type OutputsResult,
  outputsResult,
  previewOutputs,
  standingAt,
} from "./results.js";
import { summarizeSegment } from "./segment.js";
import type { OutputSource, PilotPurpose } from "./source.js";
import {
  addControlPilot,
  addGridPilot,
  addSegmentOutputs,
  emptyState,
  fitControlPilot,
  type OutputsState,
} from "./state.js";

export interface OutputsJob {
  statistics: OutputsPlan;
}

/** A pilot, or segments `from` up to `to`. */
export interface OutputsInput {
  phase: PilotPurpose | "segments";
  from: number;
  to: number;
  /** For each scenario, the outputs about which something has been decided. */
  setups: OutputSetup[][];
}

type OutputsPart = SegmentOutputs | OutputSetup[][] | OutputRegressions[][];

export type OutputsDefinition<Job, Result> = JobDefinition<Job, OutputsInput, OutputsPart, OutputsState, Result>;

function stageAt({ partition }: OutputsPlan, segments: number): SamplingStage | undefined {
  return stagesOf(partition).find((stage) => stage.segments === segments);
}

/** Sums over a grid are larger than the values of a very short segment, so such a segment sends its values. */
function sumsOnWorkers({ partition }: OutputsPlan): boolean {
  return partition.largest >= LANES;
}

function setupsOf(plan: OutputsPlan, { scenarios }: OutputsState): OutputSetup[][] {
  return scenarios.map((tallies) =>
    tallies
      .map(({ name, entries, slopes, centres, grids }) => ({
        name,
        entries,
        slopes,
        centres,
        grids: sumsOnWorkers(plan) ? grids : undefined,
      }))
      .filter(({ slopes, centres, grids }) => slopes ?? centres ?? grids),
  );
}

/** The samples at which the next round of segments should end, so that the run can stop or hand out new grids. */
function nextPause(plan: OutputsPlan, { samples, scenarios }: OutputsState): number {
  const toStop = plan.tolerance === undefined ? Infinity : plan.fewest;
  if (!hasGrids(plan) || !sumsOnWorkers(plan)) return toStop;
  const tallies = scenarios.flat();
  if (tallies.length === 0) return Math.min(toStop, valuesForGrid(plan, { name: "" }));
  return tallies.every(({ grids }) => grids) ? toStop : Math.min(toStop, 4 * samples);
}

/** The round of this phase that comes next, for a run in this state. */
export function roundOf(plan: OutputsPlan, phase: OutputsInput["phase"], state: OutputsState): Round<OutputsInput> {
  const { partition, sampleCost, gridPilotSize, controlPilotSize } = plan;
  const round = (from: number, to: number, samples: number): Round<OutputsInput> => ({
    input: { phase, from, to, setups: setupsOf(plan, state) },
    chunks: to - from,
    chunkCost: sampleCost * samples,
  });
  if (phase === "grids") return gridPilotSize > 0 ? round(0, 1, gridPilotSize) : roundOf(plan, "controls", state);
  if (phase === "controls") {
    const chunks = controlChunks(plan);
    return chunks > 0 ? round(0, chunks, controlPilotSize / chunks) : roundOf(plan, "segments", state);
  }
  const [stages, pause] = [stagesOf(partition), nextPause(plan, state)];
  const end = stages.find((stage) => stage.segments > state.segments && samplesIn(stage) >= pause) ?? stages.at(-1)!;
  return round(state.segments, end.segments, samplesIn(end) / end.segments);
}

function endStage(plan: OutputsPlan, state: OutputsState, stage: SamplingStage): void {
  const mayStop = plan.tolerance !== undefined && samplesIn(stage) >= plan.fewest;
  state.stopped = stage === stagesOf(plan.partition).at(-1);
  if (samplesIn(stage) < 2 || !(plan.trace || mayStop)) return;
  const standing = standingAt(plan, state, stage);
  const point = plan.trace && firstTracePoint(standing);
  if (point) state.trace.push(point);
  state.stopped ||= mayStop && allConverged(standing);
}

/** The definition of a job whose result is the statistics of a source's outputs. */
export function defineOutputs<Job extends OutputsJob, Result>({
  name,
  open,
  resultOf,
}: {
  name: string;
  /** Does the source's set-up, once on each thread in each round. */
  open(job: Job): OutputSource | Promise<OutputSource>;
  /** `samples` is how many were run. */
  resultOf(job: Job, outputs: OutputsResult, samples: number): Result;
}): OutputsDefinition<Job, Result> {
  return {
    name,
    firstRound: ({ statistics: plan }) => roundOf(plan, "grids", emptyState(plan)),

    async prepare(job, { phase, from, setups }) {
      const [plan, source] = [job.statistics, await open(job)];
      const byName = setups.map((list) => new Map(list.map((setup) => [setup.name, setup])));
      if (phase === "grids") return () => runGridPilot(plan, source);
      if (phase === "controls") return (chunk) => runControlPilot(plan, source, byName, chunk);
      return (chunk) => summarizeSegment(plan, source, byName, from + chunk);
    },

    emptyTotal: ({ statistics: plan }) => emptyState(plan),

    merge(state, part, chunk, { statistics: plan }, { phase, from, to }) {
      if (phase === "grids") addGridPilot(state, part as OutputSetup[][]);
      else if (phase === "controls") addControlPilot(state, part as OutputRegressions[][]);
      else {
        const capacity = plan.tolerance === undefined ? samplesIn(plan.partition) : samplesIn(stageAt(plan, to)!);
        addSegmentOutputs(plan, state, part as SegmentOutputs, segmentAt(plan.partition, from + chunk), capacity);
        const stage = stageAt(plan, state.segments);
        if (stage) endStage(plan, state, stage);
      }
      return state;
    },

    finish(job, { phase }, state) {
      const plan = job.statistics;
      if (phase === "controls") fitControlPilot(plan, state);
      if (!state.stopped)
        return { next: roundOf(plan, phase === "grids" ? "controls" : "segments", state), total: state };
      const outputs = outputsResult(standingAt(plan, state, stageAt(plan, state.segments)!));
      return { result: resultOf(job, outputs, state.samples) };
    },

    preview({ statistics: plan }, _input, state) {
      const stage = stageAfter(plan.partition, state.segments);
      return stage && previewOutputs(standingAt(plan, state, stage));
    },
  };
}
