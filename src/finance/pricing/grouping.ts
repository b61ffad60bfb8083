// Trades that need the same random numbers share a group, and in it those with the same paths stand together. Sharing
// only saves work: each trade sees the numbers that it would see alone.
import type { ConstructionName } from "../../engine/constructions/construction.js";
import type { Group } from "../../engine/estimation.js";
import { dimensionOf, type Layout } from "../../samplers/core/draws.js";
import { scheduleKey } from "../models/grid.js";
import type { Valuation } from "./valuation.js";

// A group stays small enough for its rows to fit the L2 cache, and for a chunk to take some tens of milliseconds.
const MAX_GROUP_TRADES = 256;
const MAX_GROUP_COST = 2000;
/** Nanoseconds for each random number, roughly. */
const DRAW_COST = 1.5;
/** More than a book has models. */
const MODEL_SPAN = 1 << 21;

/** The same for layouts that get the same numbers. Only a construction that reorders the steps looks at their times. */
function drawKey({ times, factors, normals, uniforms }: Layout, construction: ConstructionName): string {
  const grid = construction === "incremental" || times.length < 2 ? times.length : `at ${scheduleKey(times)}`;
  return `${grid} ${factors} ${normals} ${uniforms}`;
}

/** Numbers keys in the order in which they first appear. */
function numberOf<Key>(numbers: Map<Key, number>, key: Key): number {
  return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
}

/** It keeps lists of numbers, and no object for each trade, since a book may have a million. */
export class Grouping {
  private readonly drawSets = new Map<string, number>();
  private readonly grids = new Map<string, number>();
  private readonly pathSets = new Map<number, number>();
  // By draw set, and by path set.
  private readonly dimensions: number[] = [];
  private readonly pathCosts: number[] = [];
  // By trade, in the order added.
  private readonly rows: number[] = [];
  private readonly drawSetOf: number[] = [];
  private readonly pathSetOf: number[] = [];
  private readonly outputs: number[] = [];
  private readonly ownCosts: number[] = [];
  private readonly controlled = new Set<number>();

  constructor(private readonly construction: ConstructionName) {}

  /** `model` is the model's number in the book. */
  add(row: number, model: number, { layout, pathKey, pathCost, ownCost, outputs, terms }: Valuation): void {
    const drawSet = numberOf(this.drawSets, drawKey(layout, this.construction));
    const pathSet = numberOf(this.pathSets, numberOf(this.grids, `${drawSet} ${pathKey}`) * MODEL_SPAN + model);
    this.dimensions[drawSet] ??= dimensionOf(layout);
    this.pathCosts[pathSet] ??= pathCost;
    this.rows.push(row);
    this.drawSetOf.push(drawSet);
    this.pathSetOf.push(pathSet);
    this.outputs.push(outputs);
    this.ownCosts.push(ownCost);
    if (terms.controlVariate !== false) this.controlled.add(row);
  }

  /** The groups, and the rows of each. `weightOf` gives a row's weight in the total, if there is one. */
  groups(weightOf: ((row: number) => number) | undefined): { groups: Group[]; members: number[][] } {
    const { rows, drawSetOf, pathSetOf } = this;
    const order = rows
      .map((_, trade) => trade)
      .sort((a, b) => drawSetOf[a] - drawSetOf[b] || pathSetOf[a] - pathSetOf[b]);
    const groups: Group[] = [];
    const members: number[][] = [];
    let before = -1;
    for (const trade of order) {
      const [row, outputs, pathCost] = [rows[trade], this.outputs[trade], this.pathCosts[pathSetOf[trade]]];
      const sharesPaths = pathSetOf[trade] === pathSetOf[before];
      let group = groups[groups.length - 1];
      const startsGroup =
        drawSetOf[trade] !== drawSetOf[before] ||
        group.estimands.length === MAX_GROUP_TRADES ||
        group.cost > MAX_GROUP_COST + (sharesPaths ? 2 * pathCost : 0);
      if (startsGroup) {
        const dimension = this.dimensions[drawSetOf[trade]];
        groups.push((group = { estimands: [], dimension, cost: DRAW_COST * dimension, controlled: false }));
        members.push([]);
      }
      group.estimands.push(weightOf ? { outputs, judged: 1, weight: weightOf(row) } : { outputs, judged: 1 });
      group.cost += this.ownCosts[trade] + (sharesPaths && !startsGroup ? 0 : pathCost);
      group.controlled ||= this.controlled.has(row);
      members[members.length - 1].push(row);
      before = trade;
    }
    return { groups, members };
  }
}
