import type { RunReport } from "../../engine/results.js";
import type { ErrorCode } from "../../errors.js";
import type { PlainSeed } from "../../random/seed.js";
import type { Estimate } from "../../statistics/estimate.js";
import type { SurfaceRepair } from "../market/implied/local-surface.js";
import type { GreekName } from "../risk/greek.js";

/** A derivative, or a change in value. Its error is simulation noise, and says nothing of market risk. */
export interface Sensitivity {
  value: number;
  stdError: number;
}

/** The derivative by each input number, under that number's path in the job, such as `"model.rate.values[2]"`. */
export type Sensitivities = Record<string, Sensitivity>;

/** What one of `scenarios` does to a value. */
export interface ScenarioResult {
  name: string;
  /** The value under the scenario less today's. Both are on the same random numbers, and the error allows for that. */
  change: Sensitivity;
  /** In a book with `groupBy`, the change of each group. */
  groups?: Record<string, Sensitivity>;
}

/** A derivative of the price. Under a model with a list of spots, delta, gamma and vega are lists too. */
export type Greek = { value: number; stdError: number } | { value: number[]; stdError: number[] };

/** A figure of `measureBias`, with the standard error of its own simulation. */
export interface MeasuredBias {
  value: number;
  stdError: number;
}

/** One trade's price, in today's money. */
export interface TradePrice extends Estimate, RunReport {
  /** With a market, the currency of the value and of its derivatives. */
  currency?: string;
  /** The implied volatilities that `repair: true` moved in its surfaces, if any. */
  repairs?: SurfaceRepair[];
  /** The paths that were run. */
  paths: number;
  /** The time to the last date over the longest step. Passed as the option `steps`, it gives the same grid. */
  steps?: number;
  /** With `measureBias`, under early exercise: the best policy is worth no more than this. */
  upperBound?: MeasuredBias;
  /** With `measureBias`, where steps approximate: the price less its limit as they shrink. */
  stepBias?: MeasuredBias;
  /** Those that were asked for. */
  greeks?: Partial<Record<GreekName, Greek>>;
  sensitivities?: Sensitivities;
}

export interface PriceResult extends TradePrice {
  /** In the order given. */
  scenarios?: ScenarioResult[];
  seed: PlainSeed;
}

/** A trade's own labels, such as its desk. */
export type Tags = Readonly<Record<string, string>>;

export type TradeId = string | number;

/** Why a trade has no price. */
export interface TradeError {
  code: ErrorCode;
  field?: string;
  message: string;
}

export type TradeResult =
  ({ id: TradeId; error?: undefined; tags?: Tags } & TradePrice) | { id: TradeId; error: TradeError };

/** A Greek of several trades together. For delta, gamma and vega, `value` is the sum over `byUnderlying`. */
export interface TotalGreek extends Sensitivity {
  byUnderlying?: Record<string, Sensitivity>;
}

/** A sum over trades of quantity × value, and of quantity × each derivative. Its errors allow for shared paths. */
export interface BookTotal extends Estimate {
  greeks?: Partial<Record<GreekName, TotalGreek>>;
  sensitivities?: Sensitivities;
}

export interface BookResult {
  /** In the order given. */
  trades: TradeResult[];
  /** The sum of quantity × value, if any trade has a quantity and every trade has a price. */
  total?: BookTotal;
  /** In place of `total` when some trades failed: the sum over the others. */
  partialTotal?: BookTotal;
  /** With a market: the currency of the totals, and the date of the prices where it has one. */
  currency?: string;
  valuationDate?: string;
  /** Every implied volatility that `repair: true` moved, if any. */
  repairs?: SurfaceRepair[];
  /** With `groupBy`, the total of each group in which every trade has a price. */
  groups?: Record<string, BookTotal>;
  /** What each scenario does to the total, in the order given. Like the total, they need every trade to have a price. */
  scenarios?: ScenarioResult[];
  /** The most paths that any trade ran. */
  paths: number;
  seed: PlainSeed;
}

/** A book's results, each made when it is asked for. They can be read any number of times. */
export interface TradeList extends Iterable<TradeResult> {
  readonly length: number;
  at(index: number): TradeResult;
}

/** A `BookResult` that holds no object for each trade. */
export interface StreamedBook extends Omit<BookResult, "trades"> {
  trades: TradeList;
}
