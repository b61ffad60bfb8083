// The public API. Each folder's index lists what it contributes.
export { distribution } from "./catalog/distribution.js";
export * from "./codegen/index.js";
export * from "./distributions/index.js";
export { type ErrorCode, WasmonteError } from "./errors.js";
export * from "./executors/index.js";
export * from "./integrands/index.js";
export * from "./jobs/index.js";
export * from "./multivariate/index.js";
export * from "./paths/index.js";
export * from "./pricing/index.js";
export * from "./quality/index.js";
export * from "./random/index.js";
export type { Sampler, SamplerSpec, VectorSampler } from "./sampling/sampler.js";
export * from "./sequences/index.js";
export type { Estimate, Warning, WarningCode } from "./statistics/estimate.js";
export * from "./targets/index.js";
export * from "./universal/index.js";
