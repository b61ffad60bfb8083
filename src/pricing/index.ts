export { closedForm, impliedVolatility, type ImpliedVolatilityOptions } from "./closed-forms.js";
export type { GreekName } from "./greeks/greek.js";
export type { ProductSpec } from "./products.js";
export type { BookResult, Greek, PriceResult, TradeError, TradePrice, TradeResult } from "./results.js";
