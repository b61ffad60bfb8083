export { createPool, type Pool, type PoolOptions } from "./create-pool.js";
export type { Executor } from "./executor.js";
export type { CheckpointStore, Progress, RunOptions } from "./run-options.js";
