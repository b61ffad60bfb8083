// The flags of a run that may take all night: where it is saved, and which machines share it.
import type { RedisOptions } from "ioredis";
import { WasmonteError } from "../errors.js";
import type { Executor } from "../executors/executor.js";
import { redisOptions } from "../executors/queue/connection.node.js";
import { queueSchema } from "../executors/queue/options.js";
import type { RunOptions } from "../executors/run-options.js";
import { text } from "../validation/fields.js";
import { type Flags, type FlagValues, usageError } from "./command.js";
import { withInterrupt } from "./interrupt.js";
import { withProgressBar } from "./progress-bar.js";
import { flagsOf, without } from "./schema-flags.js";
import { notify } from "./terminal.js";

export const URL_VARIABLE = "WASMONTE_REDIS_URL";
/** Progress that comes this often shows a thread that is free enough to hear Ctrl-C. */
const RESPONSIVE_MILLISECONDS = 1000;

export const longRunFlags = {
  checkpoint: {
    field: text(),
    placeholder: "FILE",
    file: "output",
    help: "Save progress in this file. The same command goes on from it after Ctrl-C or a crash.",
  },
  redis: {
    field: text(),
    placeholder: "URL",
    help: "Run on the wasmonte worker processes that serve a queue in this Redis.",
  },
  ...flagsOf(without(queueSchema.entries, "connection", "onNotice"), {
    queue: { placeholder: "NAME", help: `The queue to use, in --redis or else in ${URL_VARIABLE}.` },
    patience: { placeholder: "SECONDS", help: "How long to wait for Redis to come back, or for a worker to listen." },
  }),
} satisfies Flags;

type LongRunFlags = FlagValues<typeof longRunFlags> & { workers: number | undefined };

/** The environment keeps a password out of the list of processes. */
export function redisConnection(flag: string | undefined): RedisOptions {
  const url = flag ?? process.env[URL_VARIABLE];
  if (!url) throw usageError(`Say where Redis is, with --redis URL or in ${URL_VARIABLE}.`);
  return redisOptions(url, flag === undefined ? URL_VARIABLE : "--redis");
}

async function queueExecutor({ redis, queue, patience, workers }: LongRunFlags): Promise<Executor | undefined> {
  if ((redis ?? queue ?? patience) === undefined) return undefined;
  const connection = redisConnection(redis);
  if (workers !== undefined) throw usageError("--workers does not apply to a queue. Give it to wasmonte worker.");
  const { createQueueExecutor } = await import("../executors/queue/submitter.node.js");
  return createQueueExecutor({ connection, queue, patience, onNotice: (message) => notify(`wasmonte: ${message}`) });
}

/**
 * Calls `listen` once the job has shown that it yields. Long chunks on the main thread would make Ctrl-C wait, and
 * leave nothing to save: the checkpoint is written after each.
 */
function listenWhenResponsive(listen: () => void, isOnMainThread: boolean): () => void {
  let last = performance.now();
  return () => {
    if (!isOnMainThread || performance.now() - last < RESPONSIVE_MILLISECONDS) listen();
    last = performance.now();
  };
}

/** Runs a job where the flags say, with a progress bar. On Ctrl-C it saves the checkpoint and leaves the queue before the process ends. */
export async function withLongRun<T>(flags: LongRunFlags, work: (options: RunOptions) => Promise<T>): Promise<T> {
  const { workers, checkpoint } = flags;
  const executor = await queueExecutor(flags);
  try {
    return await withInterrupt((signal, listen) =>
      withProgressBar((showProgress) => {
        const heed = (executor ?? checkpoint) ? listenWhenResponsive(listen, workers === 0) : undefined;
        const onProgress: RunOptions["onProgress"] = (progress) => {
          heed?.();
          showProgress?.(progress);
        };
        return work({ workers, checkpoint, executor, signal, onProgress }).finally(() => executor?.close());
      }),
    );
  } catch (error) {
    if (!(error instanceof WasmonteError && error.code === "aborted")) throw error;
    notify(checkpoint ? `Stopped. The same command goes on from ${checkpoint}.` : "Stopped.");
    // Ending by the signal tells a shell to stop its script too.
    process.kill(process.pid, error.cause as NodeJS.Signals);
    return new Promise(() => setTimeout(() => process.exit(1), 1000));
  }
}
