// One run of one job: where each round goes, and what the caller hears of it.
import { platform } from "#platform";
import { WasmonteError } from "../errors.js";
import type { ChunkSource } from "./batch.js";
import type { Backend, Session } from "./executor.js";
import { inline } from "./inline.js";
import type { Preview, Round } from "./job.js";
import { WorkerPool } from "./pool.js";
import { isOutOfMemory } from "./pool-worker.js";
import type { WorkerProgram } from "./programs.js";
import type { RunOptions } from "./run-options.js";
import { partsInOrder } from "./schedule.js";

/** A round shorter than this would be over before new threads had started. */
const SMALL_ROUND_NANOSECONDS = 50e6;
const PROGRESS_MILLISECONDS = 50;
/** Reports slow down rather than let a costly preview take more than a twentieth of the time. */
const GAP_PER_PREVIEW = 20;

/** The pools behind the `workers` option, by size. */
const sharedPools = /* @__PURE__ */ new Map<number, Backend>();

/** A pool whose jobs move to the calling thread if there is memory for no worker at all, as under `ulimit -v`. */
function orInline(pool: Backend): Backend {
  return {
    open(...task) {
      const pooled = pool.open(...task);
      let local: Session | undefined;
      return {
        get workers() {
          return (local ?? pooled).workers;
        },
        batchMilliseconds: pooled.batchMilliseconds,
        run: (request) =>
          local?.run(request) ??
          pooled.run(request).catch((error) => {
            if (!isOutOfMemory(error)) throw error;
            return (local ??= inline.open(...task)).run(request);
          }),
        close: () => [pooled, local].forEach((session) => session?.close()),
      };
    },
  };
}

function backendFor({ executor, workers }: RunOptions, { chunks, chunkCost }: Round<unknown>): Backend {
  if (executor) return executor as unknown as Backend;
  const size = workers ?? (chunks * chunkCost < SMALL_ROUND_NANOSECONDS ? 0 : platform.cores());
  if (size === 0) return inline;
  if (!sharedPools.has(size)) sharedPools.set(size, orInline(new WorkerPool(size)));
  return sharedPools.get(size)!;
}

/** The options for a job that holds a function at `field`, which can go to no other thread and into no file. */
export function keepLocal(options: RunOptions, field: string | undefined): RunOptions {
  if (field === undefined) return options;
  const obstacle = (["workers", "executor", "checkpoint"] as const).find((name) => options[name]);
  if (obstacle) {
    const message = `${field} holds a JavaScript function, which cannot leave this thread. Write it as an expression string, or drop options.${obstacle}.`;
    throw new WasmonteError("not-serializable", message, { field });
  }
  return { ...options, workers: 0 };
}

export class JobRun {
  private readonly sessions = new Map<Backend, Session>();
  private nextReport = 0;

  constructor(
    private readonly kind: ChunkSource,
    private readonly job: unknown,
    private readonly options: RunOptions,
    private readonly program: WorkerProgram,
  ) {}

  /** The parts of round `index` from chunk `first` on, in order, some at a time. */
  parts<Part>(index: number, round: Round<unknown>, first: number, borrows?: boolean): AsyncGenerator<Part[], void> {
    const backend = backendFor(this.options, round);
    if (!this.sessions.has(backend)) this.sessions.set(backend, this.open(backend));
    const session = this.sessions.get(backend)!;
    return partsInOrder(session, index, round, first, { signal: this.options.signal, borrows }) as AsyncGenerator<
      Part[],
      void
    >;
  }

  private open(backend: Backend): Session {
    const { kind, job, program } = this;
    const { excerpts } = kind;
    if (!excerpts || backend === inline) return backend.open(kind, job, program);
    const session = backend.open(kind, {}, program);
    return {
      get workers() {
        return session.workers;
      },
      batchMilliseconds: session.batchMilliseconds,
      run(request) {
        const { input, first, count } = request;
        const excerpt = excerpts.take(job as never, input as never, first, count);
        return session.run({ ...request, input: null, excerpt, count: Math.min(count, excerpt.to - first) });
      },
      close: () => session.close(),
    };
  }

  report(round: number, done: number, total: number, preview?: () => Preview | undefined): void {
    const { onProgress } = this.options;
    if (!onProgress || (done < total && performance.now() < this.nextReport)) return;
    const start = performance.now();
    const { outputs, series, ...estimate } = preview?.() ?? {};
    const gap = Math.max(PROGRESS_MILLISECONDS, GAP_PER_PREVIEW * (performance.now() - start));
    onProgress({
      fraction: done / total,
      round,
      done,
      total,
      ...("value" in estimate && { estimate: estimate as Preview }),
      ...(outputs && { outputs }),
      ...(series && { series }),
    });
    this.nextReport = performance.now() + gap;
  }

  close(): void {
    for (const session of this.sessions.values()) session.close();
  }
}
