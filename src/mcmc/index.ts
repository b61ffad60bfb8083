export { type ChainEstimate, diagnoseChains, type DiagnoseOptions } from "./diagnostics.js";
export type { Conditional } from "./gibbs.js";
export {
  importanceResample,
  type ImportanceResampleOptions,
  type ImportanceResampleResult,
} from "./importance-resample.js";
export type { McmcOptions } from "./options.js";
export {
  type FilteredState,
  particleFilter,
  type ParticleFilterOptions,
  type ParticleFilterResult,
} from "./particle-filter.js";
export { mcmc } from "./mcmc.js";
export type { McmcResult } from "./mcmc-kind.js";
