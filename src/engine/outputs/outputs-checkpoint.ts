// A run with named outputs as checkpoints store it.
import type { RoundProgress } from "../../executors/checkpoint-form.js";
import type { Warning } from "../../statistics/estimate.js";
import type { TracePoint } from "../means.js";
import { sideOf } from "../quantiles/tails.js";
import {
  meansFrom,
  restoreMeans,
  restorePartition,
  savedMoments,
  type SavedMeans,
  type SavedPartition,
  saveMeans,
  savePartition,
} from "../saved-means.js";
import { countHeld } from "./held.js";
import { type OutputsInput, roundOf } from "./outputs-job.js";
import type { OutputsPlan } from "./plan.js";
import type { OutputsState, OutputTally } from "./state.js";

export interface SavedGrid {
  /** For each level of `quantiles`: rising edges of the output, or below a level of 0.5 of its negative. */
  tails: { edges: Float64Array; wholeNumbers?: boolean }[];
  histogramEdges?: Float64Array;
}

/** One output of one scenario. `slopes`, `centres`, `grids`, `values` and the means have an item for each entry. */
export interface SavedOutput {
  name: string;
  /** The length of a series. */
  entries?: number;
  conditional?: boolean;
  /** The samples that had it. */
  count: number;
  means: SavedMeans;
  /** Before the control variates. */
  uncontrolled?: SavedMeans;
  /** Of weight² · |value|. */
  exposure?: SavedMeans;
  /** Of the difference from the first scenario. */
  change?: SavedMeans;
  /** For each of 64 batches, Σ weight · value and Σ weight. */
  ratioSums?: Float64Array;
  /** While the controls' pilot runs: its samples, and the sums of products of 1, the controls and the output. */
  pilot?: {
    count: number;
    regressions: { gram: Float64Array; products: Float64Array; squares: number; controls: SavedMeans }[];
  };
  slopes?: number[][];
  controlWarnings?: (Warning | null)[];
  centres?: number[];
  grids?: SavedGrid[];
  /** Whether the round under way was begun with the grids, so that its chunks sum over them. */
  gridsInRound?: boolean;
  /** By batch, as `quantiles/grid-sums.ts` lays them out. */
  gridSums?: (Float64Array | null)[];
  /** Blocks that are not yet in `gridSums`: `count` values for each entry, and what they add to the denominator. */
  held?: { batch: number; count: number; denominator: number; values: Float64Array; weights?: Float64Array }[];
  values?: Float64Array[];
}

export interface SavedOutputs {
  partition: SavedPartition;
  /** The round under way: a pilot and its chunks that are merged, or some segments. */
  round: { pilot: "grids" | "controls"; done: number } | { from: number; to: number };
  /** The segments and samples that have been merged. */
  segments: number;
  samples: number;
  stopped: boolean;
  scenarios: SavedOutput[][];
  /** Of the likelihood ratio and its square. */
  weightMeans?: SavedMeans;
  weights?: Float64Array;
  trace: TracePoint[];
}

function saveOutput(tally: OutputTally, samples: number, gridsInRound: boolean): SavedOutput {
  const { name, entries, conditional, count, ratioSums, slopes, controlWarnings, centres, gridSums } = tally;
  const [uncontrolled, exposure, change] = [tally.uncontrolled, tally.exposure, tally.change].map(
    (means) => means && saveMeans(means),
  );
  return {
    ...{ name, entries, conditional, count, means: saveMeans(tally.means), uncontrolled, exposure, change, ratioSums },
    ...{ slopes, controlWarnings, centres, gridsInRound, gridSums },
    grids: tally.grids?.map(({ tails, histogramEdges }) => ({
      tails: tails.map(({ edges, whole }) => ({ edges, wholeNumbers: whole })),
      histogramEdges,
    })),
    pilot: tally.pilot && {
      count: tally.pilot.count,
      regressions: tally.pilot.regressions.map(({ gram, products, squares, controls }) => ({
        gram,
        products,
        squares,
        controls: meansFrom(controls.length, (i) => controls[i]),
      })),
    },
    held: tally.held.map(({ batch, count, size, values, weights }) => ({
      batch,
      count,
      denominator: size,
      values,
      weights,
    })),
    values: tally.values?.map((values) => values.subarray(0, samples)),
  };
}

function restoreOutput({ levels }: OutputsPlan, saved: SavedOutput): OutputTally {
  const {
    name,
    entries,
    conditional,
    count,
    ratioSums,
    slopes,
    controlWarnings,
    centres,
    gridSums = [],
    values,
  } = saved;
  const [uncontrolled, exposure, change] = [saved.uncontrolled, saved.exposure, saved.change].map(
    (means) => means && restoreMeans(means),
  );
  const held = (saved.held ?? []).map(({ denominator, ...block }) => ({ ...block, size: denominator }));
  return {
    ...{
      name,
      entries,
      conditional,
      count,
      means: restoreMeans(saved.means),
      uncontrolled,
      exposure,
      change,
      ratioSums,
    },
    ...{ slopes, controlWarnings, centres, gridSums, values, held, heldCount: countHeld(held) },
    pilot: saved.pilot && {
      count: saved.pilot.count,
      regressions: saved.pilot.regressions.map(({ controls, ...sums }) => ({
        ...sums,
        controls: Array.from(controls.count, (_, i) => savedMoments(controls, i)),
      })),
    },
    grids: saved.grids?.map(({ tails, histogramEdges }) => ({
      tails: tails.map(({ edges, wholeNumbers }, i) => ({ ...sideOf(levels[i]), edges, whole: wholeNumbers })),
      histogramEdges,
    })),
  };
}

export function saveOutputs(
  { partition }: OutputsPlan,
  { round: { input }, done, total }: RoundProgress<OutputsInput, OutputsState>,
): SavedOutputs {
  const { segments, samples, stopped, trace } = total;
  return {
    partition: savePartition(partition),
    round: input.phase === "segments" ? { from: input.from, to: input.to } : { pilot: input.phase, done },
    ...{ segments, samples, stopped, trace },
    scenarios: total.scenarios.map((tallies, scenario) => {
      const shared = new Set(input.setups[scenario].filter(({ grids }) => grids).map(({ name }) => name));
      return tallies.map((tally) => saveOutput(tally, samples, shared.has(tally.name)));
    }),
    weightMeans: total.weightMeans && saveMeans(total.weightMeans),
    weights: total.weights?.subarray(0, samples),
  };
}

export function restoreOutputs(
  planned: OutputsPlan,
  saved: SavedOutputs,
): { statistics: OutputsPlan } & RoundProgress<OutputsInput, OutputsState> {
  const statistics = { ...planned, partition: restorePartition(saved.partition) };
  const { segments, samples, stopped, trace, weights } = saved;
  const scenarios = saved.scenarios.map((outputs) => outputs.map((output) => restoreOutput(statistics, output)));
  const weightMeans = saved.weightMeans && restoreMeans(saved.weightMeans);
  const total = { scenarios, segments, samples, stopped, trace, weights, weightMeans };
  if ("pilot" in saved.round)
    return { statistics, round: roundOf(statistics, saved.round.pilot, total), done: saved.round.done, total };

  const { from, to } = saved.round;
  const atStart = scenarios.map((tallies, i) =>
    tallies.map((tally, j) => (saved.scenarios[i][j].gridsInRound ? tally : { ...tally, grids: undefined })),
  );
  const { input, chunkCost } = roundOf(statistics, "segments", { ...total, scenarios: atStart });
  return {
    statistics,
    round: { input: { ...input, from, to }, chunks: to - from, chunkCost },
    done: segments - from,
    total,
  };
}
