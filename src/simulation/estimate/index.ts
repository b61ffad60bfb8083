export type { EstimateResult } from "./estimate-job.js";
export type { ScenarioSummary } from "../../engine/outputs/results.js";
export type { EstimateOptions } from "./options.js";
export type { Histogram, OutputSummary, QuantileEstimate } from "../../statistics/summary.js";
export { estimate } from "./estimate.js";
export type { InputRank } from "./ranking/method.js";
