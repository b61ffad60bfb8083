export { replicate, type ReplicateOptions } from "./replicate.js";
export type { OutputEstimate, ReplicateResult, Simulation } from "./replicate-kind.js";
