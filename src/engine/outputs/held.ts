// Values that wait for their grid. A run holds an output's first values until there are enough to plan the grid from,
// and then sums them like the rest. So no sample is run twice, and a rare output gets as good a grid as a common one.
import { WasmonteError } from "../../errors.js";
import { doubleAt } from "../../kernel/address.js";
import { withKernel } from "../../kernel/kernel.js";
import { LANES } from "../../kernel/rows.js";
import { clamp, sum } from "../../numerics/basic.js";
import { notFinite } from "../../statistics/estimate.js";
import { samplesIn } from "../partition.js";
import { needsValues, type OutputGrid, planGrid, sortSample, type SortedSample } from "../quantiles/grid.js";
import { gridSummer } from "../quantiles/grid-sums.js";
import {
  ENOUGH_IN_TAIL,
  FEWEST_FOR_GRID,
  isReplicated,
  isSimpleSample,
  type OutputsPlan,
  tailProbability,
} from "./plan.js";

/** The present samples of one block of one output. */
export interface HeldBlock {
  /** Its batch of replications, or 0. */
  batch: number;
  count: number;
  /** What it adds to the denominator of a probability: the block's count, or the weight of its present samples. */
  size: number;
  /** `count` values for each entry in turn. */
  values: Float64Array;
  weights?: Float64Array;
}

/** What is known of an output before its values are summed. */
export interface OutputShape {
  name: string;
  entries?: number;
  /** Set if it has a presence mask and the samples are not a simple sample. Its mean is then a ratio. */
  conditional?: boolean;
}

/** The values that one output holds at most, with all its entries and scenarios: 128 MB. */
export const MOST_HELD = 1 << 24;
const MOST_WORTH_HOLDING = 65_536;
/** Enough blocks for the spread of their sums to give a steady error. */
const FEWEST_BLOCKS = 64;

export function describeOutput({ name, entries }: OutputShape): string {
  return `The ${entries === undefined ? "output" : "series"} ${JSON.stringify(name)}`;
}

/**
 * How many values an output's grid should be planned from. Interpolation between edges has a bias of order 1 / that
 * count, which has to stay well under an error of order 1 / √samples.
 */
export function valuesForGrid(plan: OutputsPlan, shape: OutputShape): number {
  if (!needsValues(plan)) return 1;
  const samples = samplesIn(plan.partition);
  const forTails = Math.max(
    0,
    ...plan.levels.map((level) => (plan.weighted ? 0 : ENOUGH_IN_TAIL / tailProbability(level))),
  );
  const room = Math.floor(MOST_HELD / ((shape.entries ?? 1) * (plan.scenarios ?? 1)));
  if (Math.min(forTails / 4, samples) > room) {
    const message = `${describeOutput(shape)} is too long for quantiles so far out, which need ${Math.ceil(forTails / 4)} values of each entry where there is room for ${room}. Use levels nearer 0.5, or fewer entries or scenarios.`;
    throw new WasmonteError("limit-exceeded", message, { field: "quantiles" });
  }
  const forBias = clamp(4 * Math.sqrt(samples), [FEWEST_FOR_GRID, MOST_WORTH_HOLDING]);
  return Math.ceil(Math.min(Math.max(forTails, Math.min(forBias, room / 4)), room));
}

export function countHeld(held: readonly HeldBlock[]): number {
  return held.reduce((total, { count }) => total + count, 0);
}

/** Copies one entry's values, or their weights, into `out`. A block may hold a single sample, so this makes no views. */
function gather(
  held: readonly HeldBlock[],
  from: "values" | "weights",
  entry: number,
  out: Float64Array,
): Float64Array {
  let at = 0;
  for (const { count, [from]: values } of held) {
    for (let i = entry * count, end = i + count; i < end; i++) out[at++] = values![i];
  }
  return out;
}

/** Maps the sorted values of each entry. */
export function mapSorted<T>(shape: OutputShape, held: readonly HeldBlock[], map: (sample: SortedSample) => T): T[] {
  const column = new Float64Array(countHeld(held));
  const weights = held[0].weights && gather(held, "weights", 0, column.slice());
  return Array.from({ length: shape.entries ?? 1 }, (_, entry) => {
    const sample = sortSample(gather(held, "values", entry, column), weights);
    const ends = weights ? sample.values : [sample.values[0], sample.values[column.length - 1]];
    if (!ends.every(Number.isFinite)) throw notFinite(describeOutput(shape));
    return map(sample);
  });
}

export function planGrids(plan: OutputsPlan, shape: OutputShape, held: readonly HeldBlock[]): OutputGrid[] {
  const style = { conditional: shape.conditional === true, coarse: shape.entries !== undefined };
  return mapSorted(shape, held, (sample) => planGrid(plan, sample, style));
}

/** A simple sample can be dealt into any blocks: long ones cost less, and short ones give a small run its errors. */
function dealBlocks(count: number, seen: number): { count: number; size: number }[] {
  const length = clamp(Math.floor(seen / FEWEST_BLOCKS), [1, LANES]);
  return Array.from({ length: Math.ceil(count / length) }, (_, i) => {
    const size = Math.min(length, count - i * length);
    return { count: size, size };
  });
}

/** The grid sums of held blocks of one batch. `seen` counts all the output's values so far. */
export function sumHeld(
  plan: OutputsPlan,
  grids: readonly OutputGrid[],
  held: readonly HeldBlock[],
  seen: number,
): Float64Array {
  const column = new Float64Array(countHeld(held));
  const blocks = isSimpleSample(plan) ? dealBlocks(column.length, seen) : held;
  return withKernel((kernel) => {
    const summer = gridSummer(kernel, grids, isReplicated(plan));
    const weights = kernel.copyIn(plan.weighted ? gather(held, "weights", 0, column) : column.fill(1));
    const values = kernel.allocate(column.length);
    for (let entry = 0; entry < grids.length; entry++) {
      gather(held, "values", entry, kernel.view(values, column.length));
      let at = 0;
      for (const { count, size } of blocks) {
        summer.add(entry, doubleAt(values, at), doubleAt(weights, at), count, size);
        at += count;
      }
    }
    return summer.sums();
  });
}

/** The weighted mean, or 0 if there is no weight. */
export function weightedMean({ values, weights }: SortedSample): number {
  const total = sum(weights!);
  return total > 0 ? weights!.reduce((products, weight, i) => products + weight * values[i], 0) / total : 0;
}
