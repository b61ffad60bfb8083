export type { EstimateResult, OutputSummary } from "./estimate-kind.js";
export type { Histogram } from "./histogram.js";
export type { EstimateOptions } from "./options.js";
export type { QuantileEstimate } from "./tails.js";
