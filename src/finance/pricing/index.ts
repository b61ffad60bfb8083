export { closedForm, impliedVolatility, type ImpliedVolatilityOptions } from "./closed-forms.js";
export type { Scenario } from "./scenario-set.js";
export type { GreekName } from "../risk/greek.js";
export type { ProductSpec } from "../products/products.js";
export type {
  BookResult,
  BookTotal,
  ScenarioResult,
  Sensitivities,
  Sensitivity,
  TotalGreek,
  Greek,
  PriceResult,
  TradeError,
  TradePrice,
  TradeResult,
} from "./results.js";
export type { Market } from "../market/market.js";
export {
  type MarketBookOptions,
  type MarketPriceOptions,
  type MarketTrade,
  price,
  priceBook,
  type PriceBookOptions,
  type PriceOptions,
  type Trade,
} from "./price.js";
export {
  simulate,
  type SimulateChunks,
  simulateChunks,
  type SimulateOptions,
  type SimulateResult,
} from "./simulate.js";
