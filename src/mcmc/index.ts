export { type ChainEstimate, diagnoseChains, type DiagnoseOptions } from "./diagnostics.js";
export type { Conditional } from "./gibbs.js";
export {
  importanceResample,
  type ImportanceResampleOptions,
  type ImportanceResampleResult,
} from "./importance-resample.js";
export type { McmcOptions } from "./options.js";
export type { FilteredState, ParticleFilterResult } from "./filter-result.js";
export { particleFilter, type ParticleFilterOptions } from "./particle-filter.js";
export type { ChainQuantile } from "./quantiles.js";
export { mcmc } from "./mcmc.js";
export type { McmcResult } from "./mcmc-job.js";
