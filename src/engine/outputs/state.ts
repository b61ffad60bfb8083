// All that a run with named outputs has seen, and how each chunk adds to it.
import { WasmonteError } from "../../errors.js";
import type { Warning } from "../../statistics/estimate.js";
import { MOMENTS_LENGTH } from "../../statistics/moments.js";
import { fitRegression, mergeRegressions, type Regression } from "../control-variates.js";
import { addToMeans, batchOf, emptyMeans, type Means, type TracePoint } from "../means.js";
import type { Segment } from "../partition.js";
import { vectorLength } from "../quantiles/grid-sums.js";
import { countHeld, type HeldBlock, MOST_HELD, type OutputShape, planGrids, sumHeld, valuesForGrid } from "./held.js";
import { checkSameShape, type OutputPart, type OutputSetup, type SegmentOutputs } from "./parts.js";
import type { OutputRegressions } from "./pilots.js";
import { checkRoomForValues, FEWEST_FOR_GRID, isReplicated, type OutputsPlan } from "./plan.js";

/** Outputs and entries of series, over all scenarios. */
export const MAX_ENTRIES = 100_000;
/** Sums over the grids of one run: about 100 MB. */
const MAX_GRID_SUMS = 1 << 22;

/** One output of one scenario. `OutputPart` says what its sums are. */
export interface OutputTally extends OutputSetup {
  count: number;
  means: Means;
  uncontrolled?: Means;
  exposure?: Means;
  change?: Means;
  ratioSums?: Float64Array;
  /** By batch of replications, with null for one that has nothing yet. Independent samples have one. */
  gridSums: (Float64Array | null)[];
  held: HeldBlock[];
  heldCount: number;
  /** With `keepValues`, for each entry. They may be longer than the run so far. */
  values?: Float64Array[];
  /** While the controls' pilot runs. */
  pilot?: { count: number; regressions: Regression[] };
  /** What that pilot found to doubt, by entry. */
  controlWarnings?: (Warning | null)[];
}

export interface OutputsState {
  /** The outputs of each scenario, in the order in which they first came. */
  scenarios: OutputTally[][];
  /** The segments and samples that have been merged. */
  segments: number;
  samples: number;
  /** Of the weight and its square. */
  weightMeans?: Means;
  /** With `keepValues`. */
  weights?: Float64Array;
  /** The first output at each stage, before a self-normalised mean is restored. */
  trace: TracePoint[];
  stopped: boolean;
}

export function emptyState(plan: OutputsPlan): OutputsState {
  const scenarios = Array.from({ length: plan.scenarios ?? 1 }, () => []);
  return { scenarios, segments: 0, samples: 0, trace: [], stopped: false };
}

export function emptyOutput({ name, entries, conditional }: OutputShape): OutputTally {
  return {
    name,
    entries,
    conditional,
    count: 0,
    means: emptyMeans(entries ?? 1),
    gridSums: [],
    held: [],
    heldCount: 0,
  };
}

function entryCount({ scenarios }: OutputsState): number {
  return scenarios.flat().reduce((count, { entries = 1 }) => count + entries, 0);
}

function pastLimit(what: string, count: number, limit: number): WasmonteError {
  const message = `This job has at least ${count} ${what} over all its outputs, series and scenarios, and the limit is ${limit}. Ask for fewer.`;
  return new WasmonteError("limit-exceeded", message);
}

const indexes = new WeakMap<OutputTally[], Map<string, OutputTally>>();

/** The tally of an output, which is begun if the output is new. */
function tallyOf(state: OutputsState, scenario: number, shape: OutputShape): OutputTally {
  const list = state.scenarios[scenario];
  if (!indexes.has(list)) indexes.set(list, new Map(list.map((tally) => [tally.name, tally])));
  const index = indexes.get(list)!;
  if (!index.has(shape.name)) {
    list.push(emptyOutput(shape));
    index.set(shape.name, list.at(-1)!);
  }
  checkSameShape(index.get(shape.name)!, shape);
  return index.get(shape.name)!;
}

function checkSize(state: OutputsState): void {
  if (entryCount(state) > MAX_ENTRIES) throw pastLimit("means", entryCount(state), MAX_ENTRIES);
  const sums = state.scenarios
    .flat()
    .flatMap(({ grids = [] }) => grids)
    .reduce((count, grid) => count + vectorLength(grid), 0);
  if (sums > MAX_GRID_SUMS) throw pastLimit("sums for quantiles and histograms", sums, MAX_GRID_SUMS);
}

export function addGridPilot(state: OutputsState, setups: readonly OutputSetup[][]): void {
  setups.forEach((list, scenario) => list.forEach((setup) => Object.assign(tallyOf(state, scenario, setup), setup)));
  checkSize(state);
}

export function addControlPilot(state: OutputsState, part: readonly OutputRegressions[][]): void {
  for (const [scenario, list] of part.entries()) {
    for (const { shape, count, regressions } of list) {
      const tally = tallyOf(state, scenario, shape);
      const merged = tally.pilot?.regressions.map((before, entry) => mergeRegressions(before, regressions[entry]));
      tally.pilot = { count: count + (tally.pilot?.count ?? 0), regressions: merged ?? regressions };
    }
  }
}

/** A control's mean among the samples that have an output is not known, so a conditional output gets no controls. */
export function fitControlPilot(plan: OutputsPlan, state: OutputsState): void {
  for (const tally of state.scenarios.flat()) {
    if (tally.pilot?.count === plan.controlPilotSize) {
      const fits = tally.pilot.regressions.map(fitRegression);
      tally.slopes = fits.map(({ slopes }) => slopes);
      tally.controlWarnings = fits.map(({ warning }) => warning ?? null);
    }
    delete tally.pilot;
  }
}

function addInto(total: Float64Array | null | undefined, added: Float64Array): Float64Array {
  if (!total) return added;
  for (let i = 0; i < added.length; i++) total[i] += added[i];
  return total;
}

function addGridSums({ gridSums }: OutputTally, batch: number, sums: Float64Array): void {
  while (gridSums.length < batch) gridSums.push(null);
  gridSums[batch] = addInto(gridSums[batch], sums);
}

/** Sums what an output holds, on a grid that is planned from those values if it has none. */
export function releaseHeld(plan: OutputsPlan, tally: OutputTally): void {
  if (tally.heldCount === 0) return;
  const grids = (tally.grids ??= planGrids(plan, tally, tally.held));
  for (const batch of new Set(tally.held.map(({ batch }) => batch))) {
    addGridSums(
      tally,
      batch,
      sumHeld(
        plan,
        grids,
        tally.held.filter((block) => block.batch === batch),
        tally.count,
      ),
    );
  }
  [tally.held, tally.heldCount] = [[], 0];
}

function isReadyToRelease(plan: OutputsPlan, tally: OutputTally, { start, count }: Segment): boolean {
  if (tally.grids) return tally.heldCount >= FEWEST_FOR_GRID;
  if (tally.heldCount < valuesForGrid(plan, tally)) return false;
  // Part of a stratified replication covers only some of the strata.
  return plan.partition.shape !== "whole" || start + count === plan.partition.size || tally.heldCount > MOST_HELD / 4;
}

function withRoom(values: Float64Array | undefined, length: number): Float64Array {
  if (values && values.length >= length) return values;
  const longer = new Float64Array(length).fill(NaN);
  longer.set(values ?? []);
  return longer;
}

function addPart(plan: OutputsPlan, tally: OutputTally, part: OutputPart, segment: Segment): void {
  const batch = batchOf(plan.partition, segment.replication);
  tally.count += part.count;
  addToMeans(tally.means, part.moments, tally.conditional ? undefined : batch);
  for (const name of ["uncontrolled", "exposure", "change"] as const) {
    const moments = part[name];
    if (moments)
      addToMeans(
        (tally[name] ??= emptyMeans(moments.length / MOMENTS_LENGTH)),
        moments,
        name === "change" ? batch : undefined,
      );
  }
  if (part.jump) tally.means.jumps = Float64Array.of(part.jump);
  if (part.ratioSums) tally.ratioSums = addInto(tally.ratioSums, part.ratioSums);
  if (part.gridSums) addGridSums(tally, isReplicated(plan) ? batch! : 0, part.gridSums);
  if (part.held) {
    for (const block of part.held) tally.held.push(block);
    tally.heldCount += countHeld(part.held);
  }
  if (tally.heldCount > 0 && isReadyToRelease(plan, tally, segment)) releaseHeld(plan, tally);
}

/** Adds the next segment. Kept values get room for the `capacity` samples that the run has at the end of this round. */
export function addSegmentOutputs(
  plan: OutputsPlan,
  state: OutputsState,
  part: SegmentOutputs,
  segment: Segment,
  capacity: number,
): void {
  let grown = false;
  for (const [scenario, list] of part.scenarios.entries()) {
    for (const output of list) {
      const tally = tallyOf(state, scenario, output);
      const [isNew, gridsBefore] = [tally.count === 0, tally.grids];
      addPart(plan, tally, output, segment);
      grown ||= isNew || tally.grids !== gridsBefore;
    }
  }
  if (grown) checkSize(state);
  if (part.weightMoments)
    addToMeans((state.weightMeans ??= emptyMeans(2)), part.weightMoments, batchOf(plan.partition, segment.replication));
  if (plan.keepValues) keepValues(state, part, segment.count, capacity);
  state.segments++;
  state.samples += segment.count;
}

function keepValues(state: OutputsState, part: SegmentOutputs, count: number, capacity: number): void {
  checkRoomForValues(capacity * entryCount(state));
  for (const tally of state.scenarios.flat()) {
    if (tally.values?.[0]?.length === capacity) continue;
    tally.values = Array.from({ length: tally.entries ?? 1 }, (_, entry) => withRoom(tally.values?.[entry], capacity));
  }
  for (const [scenario, list] of part.scenarios.entries()) {
    for (const output of list) {
      tallyOf(state, scenario, output).values!.forEach((values, entry) =>
        values.set(output.values!.subarray(entry * count, (entry + 1) * count), state.samples),
      );
    }
  }
  if (part.weights) (state.weights = withRoom(state.weights, capacity)).set(part.weights, state.samples);
}
