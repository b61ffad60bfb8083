export type { ProductSpec } from "./products.js";
export type { BookResult, PriceResult, TradeError, TradePrice, TradeResult } from "./results.js";
