export type { EstimateResult, OutputSummary } from "./estimate-job.js";
export type { Histogram } from "../../engine/quantiles/histogram.js";
export type { EstimateOptions } from "./options.js";
export type { QuantileEstimate } from "../../engine/quantiles/tails.js";
export { estimate } from "./estimate.js";
