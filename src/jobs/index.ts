export { describe, type Description, type FieldDescription, type TypeDescription } from "./describe.js";
export { replicate, type ReplicateOptions } from "./replicate.js";
export type { OutputEstimate, ReplicateResult, Simulation } from "./replicate-kind.js";
export type { SampleResult } from "./sample-kind.js";
export { sample, type SampleChunks, sampleChunks, type SampleChunksOptions, type SampleOptions } from "./sample.js";
export { mcmc } from "./mcmc.js";
export type { McmcResult } from "./mcmc-kind.js";
export { price, priceBook, type PriceBookOptions, type PriceOptions, type Trade } from "./price.js";
export { estimate } from "./estimate.js";
export {
  simulate,
  type SimulateChunks,
  simulateChunks,
  type SimulateOptions,
  type SimulateResult,
} from "./simulate.js";
