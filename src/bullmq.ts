// `wasmonte/bullmq`: jobs on many machines. Node only.
export type { QueueOptions, RedisConnection } from "./executors/queue/options.js";
export { createQueueExecutor } from "./executors/queue/submitter.node.js";
