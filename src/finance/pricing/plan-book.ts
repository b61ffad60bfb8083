// Turns trades into a job.
import { medianDraws } from "../../engine/blocks.js";
import { checkSpectralSteps } from "../../engine/constructions/spectral.js";
import { DESIGNS } from "../../engine/designs.js";
import { type EstimationJob, planEstimation } from "../../engine/estimation.js";
import { WasmonteError } from "../../errors.js";
import { withKernel } from "../../kernel/kernel.js";
import { stepsOf } from "../models/grid.js";
import type { BiasSamples } from "./bias-report.js";
import { ContentMap } from "./content-map.js";
import { Grouping } from "./grouping.js";
import { type MarketContext, plainContext } from "./in-market.js";
import { ModelTable } from "./model-table.js";
import type { PricingOptions } from "./options.js";
import type { Tags, TradeError, TradeId } from "./results.js";
import { type Caveat, type Terms, type Valuation, valuationOf } from "./valuation.js";

/** What a book knows of a trade beside its terms. */
export interface Holding {
  quantity?: number;
  /** The price of one unit of its currency in that of the totals. Default: 1. */
  fxRate?: number;
  tags?: Tags;
  context?: MarketContext;
}

/** What one unit of a trade's value adds to a total. */
export function weightOf({ quantity = 1, fxRate = 1 }: Holding): number {
  return quantity * fxRate;
}

/** A trade as the user gave it. `terms` checks what is left to check, and may throw. */
export interface Entry {
  id: TradeId;
  /** Its name in `groups`, if the book has them and it is known. */
  group?: string;
  read(): { terms: Terms } & Holding;
}

/** What the result needs to know of one trade: why it failed, its exact outputs, or nothing but that it was run. */
export interface Row extends Holding {
  id: TradeId;
  group?: string;
  sensitivityKeys?: readonly string[];
  error?: TradeError;
  exact?: Float64Array;
  caveats?: Caveat[];
  /** For each Greek in the order of its outputs: how many it has, or 0 if it is one plain number. */
  greekLengths?: number[];
  /** A guess at the nanoseconds of a path, if an exercise policy has to be fitted first. */
  fitCost?: number;
  /** What exercise pays today. */
  floor?: number;
  /** With `measureBias`, a guess at the nanoseconds of a path, if there is a bias to measure; and then what was found. */
  biasCost?: number;
  bias?: BiasSamples;
  steps?: number;
  terms?: Terms;
}

export interface BookJob extends EstimationJob {
  rows: Row[];
  /** The rows of each group, in the order of its estimands. */
  members: number[][];
  totalled: boolean;
  /** Whether sums are kept by batch: for sensitivities, scenarios, groups or the Greeks of the total. */
  hasRisk: boolean;
  /** That of the totals, with a market. */
  currency?: string;
}

/** How many sensitivities and scenarios a trade has. */
export function riskCount({ sensitivityKeys, terms }: Row): number {
  return (sensitivityKeys?.length ?? 0) + (terms?.scenarios?.shifts.length ?? 0);
}

export function tradeError(error: unknown): TradeError {
  if (!(error instanceof WasmonteError)) throw error;
  const { code, field, message } = error;
  return field === undefined ? { code, message } : { code, field, message };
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

/** Collects a book's trades one at a time. A trade that is refused becomes a row with its error. */
export class BookPlanner {
  private readonly rows: Row[] = [];
  private readonly models = new ModelTable();
  /** Most rows have the same few short lists, which would take more memory than the rest of a row. */
  private readonly lists = new ContentMap<unknown>();
  private readonly keyLists = new WeakMap<readonly string[], readonly string[]>();
  private readonly construction;
  private readonly grouping;

  constructor(private readonly options: Omit<PricingOptions, "controlVariate">) {
    this.construction = options.construction ?? DESIGNS[options.sampling].construction;
    this.grouping = new Grouping(this.construction);
  }

  add({ id, group, read }: Entry): void {
    let row: Row;
    try {
      row = this.rowOf(id, read());
    } catch (error) {
      row = { id, error: tradeError(error) };
    }
    if (group !== undefined) row.group = group;
    this.rows.push(row);
  }

  /** `wantsTotal` gives a total even if no trade has a quantity. */
  job(wantsTotal: boolean, currency: string | undefined): BookJob {
    const { rows, options } = this;
    const totalled = wantsTotal || rows.some(({ quantity }) => quantity !== undefined);
    const { groups, members } = this.grouping.groups(totalled ? (row) => weightOf(rows[row]) : undefined);
    const hasRisk = wantsTotal || (totalled && !!options.greeks?.length) || rows.some((row) => riskCount(row) > 0);
    return {
      ...planEstimation(options, options.paths, this.construction, groups),
      rows,
      members,
      totalled,
      hasRisk,
      currency,
    };
  }

  private rowOf(id: TradeId, { terms, quantity, fxRate, tags, context }: ReturnType<Entry["read"]>): Row {
    const { spec: model, index } = this.models.intern(terms.model);
    const valuation = valuationOf({ ...terms, model });
    const [caveats, greekLengths] = [this.shared(valuation.caveats), this.shared(valuation.greekLengths)];
    const row: Row = { id, quantity, caveats, greekLengths, terms: valuation.terms };
    context ??= plainContext(model);
    if (context || tags) Object.assign(row, { fxRate, tags: tags && this.shared(tags), context });
    row.steps = stepsOf(valuation.layout.times);
    if (terms.measureBias && (valuation.exercise || valuation.scheme.biased))
      row.biasCost = valuation.pathCost + valuation.ownCost;
    if (valuation.sensitivities) row.sensitivityKeys = this.sharedKeys(valuation.sensitivities.keys);
    if (valuation.exact) row.exact = exactOutputs(valuation);
    // A bump or a scenario can make a trade random that is not so today.
    if (valuation.exact && riskCount(row) === 0) return row;
    if (this.construction === "spectral") checkSpectralSteps(valuation.layout.times.length);
    this.grouping.add(this.rows.length, index, valuation);
    return valuation.exercise && !valuation.exact ? { ...row, fitCost: valuation.pathCost + valuation.ownCost } : row;
  }

  private sharedKeys(keys: readonly string[]): readonly string[] {
    return this.keyLists.get(keys) ?? this.keyLists.set(keys, this.shared(keys)).get(keys)!;
  }

  private shared<List>(list: List): List {
    return this.lists.obtain(list, () => list) as List;
  }
}
