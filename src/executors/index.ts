export { createPool, type Pool, type PoolOptions } from "./create-pool.js";
export type { Executor } from "./executor.js";
export type { CheckpointStore } from "./checkpoint-store.js";
export type { Progress, RunOptions } from "./run-options.js";
