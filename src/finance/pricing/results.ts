import type { RunReport } from "../../engine/results.js";
import type { ErrorCode } from "../../errors.js";
import type { PlainSeed } from "../../random/seed.js";
import type { Estimate } from "../../statistics/estimate.js";
import type { GreekName } from "../risk/greek.js";

/** A derivative of the price. Under a model with a list of spots, delta, gamma and vega are lists too. */
export type Greek = { value: number; stdError: number } | { value: number[]; stdError: number[] };

/** One trade's price, in today's money. */
export interface TradePrice extends Estimate, RunReport {
  /** The paths that were run. */
  paths: number;
  /** Those that were asked for. */
  greeks?: Partial<Record<GreekName, Greek>>;
}

export interface PriceResult extends TradePrice {
  seed: PlainSeed;
}

export type TradeId = string | number;

/** Why a trade has no price. */
export interface TradeError {
  code: ErrorCode;
  field?: string;
  message: string;
}

export type TradeResult = ({ id: TradeId; error?: undefined } & TradePrice) | { id: TradeId; error: TradeError };

export interface BookResult {
  /** In the order given. */
  trades: TradeResult[];
  /** The sum of quantity × value, if any trade has a quantity and every trade has a price. */
  total?: Estimate;
  /** The most paths that any trade ran. */
  paths: number;
  seed: PlainSeed;
}
