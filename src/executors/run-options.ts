import * as v from "valibot";
import { WasmonteError } from "../errors.js";
import type { OutputSummary } from "../statistics/summary.js";
import { either, type Field, field, isRecord, whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import type { CheckpointStore } from "./checkpoint-store.js";
import { MAX_WORKERS } from "./create-pool.js";
import type { Executor } from "./executor.js";

/** How far a job has come. */
export interface Progress {
  /** The share of this round's chunks that are done, from 0 to 1. */
  fraction: number;
  /** From 0. Most jobs have one round. A pilot run, an exercise policy or a `tolerance` adds more. */
  round: number;
  /** How many of this round's chunks are done. */
  done: number;
  /** How many chunks this round has. */
  total: number;
  /** The estimate so far, for a job that has one. */
  estimate?: { value: number; stdError: number; samples: number };
  /** For `estimate` and `replicate`: each output so far, with its quantiles and histogram. */
  outputs?: Record<string, OutputSummary>;
  /** The same for each entry of each series, if there are any. */
  series?: Record<string, OutputSummary[]>;
}

const pathField = field<string>(
  { kinds: ["text"], expected: "a file's path" },
  (path) => typeof path === "string" && path !== "",
);

export function callbackField<Event>(): Field<(event: Event) => void> {
  return field({ kinds: ["object"], expected: "a function" }, (callback) => typeof callback === "function");
}

/** An object that has these methods. */
function objectWith<T>(methods: string[], expected: string): Field<T> {
  return field<T>(
    { kinds: ["object"], expected },
    (value) => isRecord(value) && methods.every((name) => typeof value[name] === "function"),
  );
}

const schema = v.strictObject({
  /**
   * How many threads to use, up to 1024. 0 is the calling thread. Default: a small job stays on the calling thread, and
   * a large one gets a thread for each core.
   */
  workers: v.optional(whole({ min: 0, max: MAX_WORKERS })),
  /** A pool from `createPool`, or a queue from `wasmonte/bullmq`, in place of `workers`. */
  executor: v.optional(objectWith<Executor>(["open"], "the result of createPool or createQueueExecutor")),
  /** Ends the job early, with an error whose code is `"aborted"`. */
  signal: v.optional(objectWith<AbortSignal>(["addEventListener", "removeEventListener"], "an AbortSignal")),
  /** Called up to 20 times a second, and at the end of each round. */
  onProgress: v.optional(callbackField<Progress>()),
  /** Saves the job's progress, and goes on from what is saved there. In Node it can be a file's path. */
  checkpoint: v.optional(
    either(pathField, objectWith<CheckpointStore>(["load", "save"], "a store with load and save")),
  ),
});

/** Where and how a job runs. Nothing here changes its result. */
export type RunOptions = v.InferInput<typeof schema>;

export function parseRunOptions(options: unknown): RunOptions {
  const parsed = parseOptions(schema, options, "options");
  if (parsed.workers !== undefined && parsed.executor !== undefined) {
    const message = "options.workers and options.executor are both given. Give one: an executor has its own workers.";
    throw new WasmonteError("invalid-argument", message, { field: "options.workers" });
  }
  return parsed;
}
