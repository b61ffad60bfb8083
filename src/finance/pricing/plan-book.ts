// Turns trades into a job. Trades that need the same random numbers share a group, and in it those with the same
// paths stand together. Sharing only saves work: each trade sees the numbers that it would see alone.
import { medianDraws } from "../../engine/blocks.js";
import type { ConstructionName } from "../../engine/constructions/construction.js";
import { checkSpectralSteps } from "../../engine/constructions/spectral.js";
import { DESIGNS } from "../../engine/designs.js";
import { type Group, planEstimation, type EstimationJob, type Estimand } from "../../engine/estimation.js";
import { WasmonteError } from "../../errors.js";
import { withKernel } from "../../kernel/kernel.js";
import { dimensionOf, type Layout } from "../../samplers/core/draws.js";
import { scheduleKey } from "../models/grid.js";
import { ModelTable } from "./model-table.js";
import type { PricingOptions } from "./options.js";
import type { TradeError, TradeId } from "./results.js";
import { type Caveat, type Terms, type Valuation, valuationOf } from "./valuation.js";

// A group stays small enough for its rows to fit the L2 cache, and for a chunk to take some tens of milliseconds.
const MAX_GROUP_TRADES = 256;
const MAX_GROUP_COST = 2000;
/** Nanoseconds for each random number, roughly. */
const DRAW_COST = 1.5;

/** A trade as the user gave it. `terms` checks what is left to check, and may throw. */
export interface Entry {
  id: TradeId;
  read(): { terms: Terms; quantity: number | undefined };
}

/** What the result needs to know of one trade: why it failed, its exact outputs, or nothing but that it was run. */
export interface Row {
  id: TradeId;
  quantity?: number;
  error?: TradeError;
  exact?: Float64Array;
  caveats?: Caveat[];
  /** For each Greek in the order of its outputs: how many it has, or 0 if it is one plain number. */
  greekLengths?: number[];
  /** A guess at the nanoseconds of a path, if an exercise policy has to be fitted first. */
  fitCost?: number;
  terms?: Terms;
}

export interface BookJob extends EstimationJob {
  rows: Row[];
  /** The rows of each group, in the order of its estimands. */
  members: number[][];
  totalled: boolean;
}

interface PathSet {
  cost: number;
  trades: { row: number; outputs: number; ownCost: number }[];
}

interface DrawSet {
  dimension: number;
  pathSets: Map<string, PathSet>;
}

export function tradeError(error: unknown): TradeError {
  if (!(error instanceof WasmonteError)) throw error;
  const { code, field, message } = error;
  return field === undefined ? { code, message } : { code, field, message };
}

/** The same for layouts that get the same numbers. Only a construction that reorders the steps looks at their times. */
function drawKey({ times, factors, normals, uniforms }: Layout, construction: ConstructionName): string {
  const grid = construction === "incremental" || times.length < 2 ? times.length : `at ${scheduleKey(times)}`;
  return `${grid} ${factors} ${normals} ${uniforms}`;
}

export function exactOutputs(valuation: Valuation): Float64Array {
  const outputs = new Float64Array(valuation.outputs);
  withKernel((kernel) =>
    valuation.evaluate({ kernel, draws: medianDraws(kernel, valuation.layout, 1) }, (output, values) => {
      outputs[output] = kernel.read(values);
    }),
  );
  return outputs;
}

function entryOf<Value>(map: Map<string, Value>, key: string, fresh: Value): Value {
  return map.get(key) ?? (map.set(key, fresh), fresh);
}

function cutIntoGroups(
  drawSets: Iterable<DrawSet>,
  rows: readonly Row[],
  totalled: boolean,
): { groups: Group[]; members: number[][] } {
  const groups: Group[] = [];
  const members: number[][] = [];
  for (const { dimension, pathSets } of drawSets) {
    let group: Group | undefined;
    for (const { cost, trades } of pathSets.values()) {
      for (const [i, { row, outputs, ownCost }] of trades.entries()) {
        const full =
          !group ||
          group.estimands.length === MAX_GROUP_TRADES ||
          group.cost > MAX_GROUP_COST + (i === 0 ? 0 : 2 * cost);
        if (!group || full) {
          groups.push((group = { estimands: [], dimension, cost: DRAW_COST * dimension, controlled: false }));
          members.push([]);
        }
        const estimand: Estimand = { outputs, judged: 1 };
        if (totalled) estimand.weight = rows[row].quantity ?? 1;
        group.estimands.push(estimand);
        group.cost += ownCost + (i === 0 || full ? cost : 0);
        group.controlled ||= rows[row].terms?.controlVariate !== false;
        members[members.length - 1].push(row);
      }
    }
  }
  return { groups, members };
}

/** A trade that is refused becomes a row with its error. */
export function planBook(entries: Iterable<Entry>, options: Omit<PricingOptions, "controlVariate">): BookJob {
  const construction = options.construction ?? DESIGNS[options.sampling].construction;
  const drawSets = new Map<string, DrawSet>();

  const models = new ModelTable();

  const rows = Array.from(entries, ({ id, read }, row): Row => {
    try {
      const { terms, quantity } = read();
      const { spec: model, index } = models.intern(terms.model);
      const valuation = valuationOf({ ...terms, model });
      const { layout, caveats, greekLengths, outputs } = valuation;
      const planned = { id, quantity, caveats, greekLengths, terms: valuation.terms };
      if (valuation.exact) return { ...planned, exact: exactOutputs(valuation) };
      if (construction === "spectral") checkSpectralSteps(layout.times.length);
      const fresh = { dimension: dimensionOf(layout), pathSets: new Map() };
      const { pathSets } = entryOf(drawSets, drawKey(layout, construction), fresh);
      entryOf(pathSets, `${index} ${valuation.pathKey}`, { cost: valuation.pathCost, trades: [] }).trades.push({
        row,
        outputs,
        ownCost: valuation.ownCost,
      });
      return valuation.exercise ? { ...planned, fitCost: valuation.pathCost + valuation.ownCost } : planned;
    } catch (error) {
      return { id, error: tradeError(error) };
    }
  });

  const totalled = rows.some(({ quantity }) => quantity !== undefined);
  const { groups, members } = cutIntoGroups(drawSets.values(), rows, totalled);
  return { ...planEstimation(options, options.paths, construction, groups), rows, members, totalled };
}
