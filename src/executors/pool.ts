// Worker threads that start when there is work, are replaced when they die, and are shared fairly between jobs.
import { platform } from "#platform";
import { WasmonteError } from "../errors.js";
import { kernel } from "../kernel/kernel.js";
import type { Backend, Session } from "./executor.js";
import { isOutOfMemory, type Order, type PoolJob, PoolWorker, startError } from "./pool-worker.js";
import type { WorkerProgram } from "./programs.js";
import type { WorkerOrigin } from "./worker-origin.js";

const BATCH_MILLISECONDS = 20;
/** How long a worker may go on with an abandoned batch. Most end sooner, and a new thread costs about as much. */
const GRACE_MILLISECONDS = 50;
const IDLE_MILLISECONDS = 30_000;
/** A chunk that takes this many workers with it ends its job. */
const MOST_LOSSES = 3;

export class WorkerPool implements Backend {
  private readonly threads = new Set<PoolWorker>();
  /** The orders that no worker has, by job. The job that was served longest ago comes first. */
  private readonly waiting = new Map<PoolJob, Order[]>();
  private readonly jobs = new Set<PoolJob>();
  /** The program that knows every job, once one has needed it. All later jobs then share its threads. */
  private complete: WorkerProgram | undefined;
  /** `workers`, or fewer if the system had no memory for them all. */
  private capacity: number;
  private lastJobId = 0;
  private isClosed = false;
  private cancelRetirement: (() => void) | undefined;

  constructor(
    readonly workers: number,
    private readonly file?: WorkerOrigin,
  ) {
    this.capacity = workers;
  }

  open(kind: { name: string }, job: unknown, program: WorkerProgram): Session {
    if (program.complete) this.complete = program;
    if (this.threads.size === 0) this.capacity = this.workers;
    const owner = { id: ++this.lastJobId, kind: kind.name, job, program: this.complete ?? program };
    this.jobs.add(owner);
    return {
      workers: this.workers,
      batchMilliseconds: BATCH_MILLISECONDS,
      run: async (request) => {
        if (this.file === undefined && !owner.program.source) await loadProgram(owner.program);
        return new Promise((resolve, reject) => {
          if (this.isClosed) throw closedError();
          if (!this.jobs.has(owner)) return;
          this.waitingFor(owner).push({ owner, request, losses: 0, resolve, reject });
          this.dispatch();
        });
      },
      close: () => this.drop(owner),
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.cancelRetirement?.();
    const threads = [...this.threads];
    const orders = [...this.waiting.values(), ...threads.map((worker) => worker.orders)].flat();
    this.waiting.clear();
    for (const order of orders) order.reject(closedError());
    await Promise.all(threads.map((worker) => this.retire(worker)));
  }

  private waitingFor(owner: PoolJob): Order[] {
    if (!this.waiting.has(owner)) this.waiting.set(owner, []);
    return this.waiting.get(owner)!;
  }

  /** Gives out orders, one from each job in turn. */
  private dispatch(): void {
    for (const [owner, orders] of this.waiting) {
      try {
        const worker = this.workerFor(owner);
        if (!worker) break;
        worker.send(orders[0]);
      } catch (error) {
        orders[0].reject(error);
      }
      orders.shift();
      this.waiting.delete(owner);
      if (orders.length > 0) this.waiting.set(owner, orders);
    }
    this.retireWhenIdle();
  }

  private workerFor(owner: PoolJob): PoolWorker | undefined {
    const threads = [...this.threads];
    const idle = threads.filter(({ orders }) => orders.length === 0);
    if (threads.length - idle.length < this.capacity) {
      const current = idle.filter(({ code }) => code === kernel().code);
      const able = current.find(
        ({ program }) => this.file !== undefined || program.complete || program === owner.program,
      );
      if (able) return able;
      // A thread that knows too little makes way, unless a job that is still running would only start it again.
      const isWanted = (worker: PoolWorker): boolean =>
        current.includes(worker) && [...this.jobs].some(({ program }) => program === worker.program);
      const spare = threads.length < this.capacity ? undefined : idle.find((worker) => !isWanted(worker));
      if (spare) void this.retire(spare);
      return this.spawn(owner.program);
    }
    // A job may line up a second batch behind its own first, but not while another job waits.
    if (this.waiting.size > 1) return undefined;
    return threads.find(({ orders }) => orders.length === 1 && orders[0].owner === owner);
  }

  private spawn(program: WorkerProgram): PoolWorker {
    const worker = new PoolWorker(this.file, program, {
      onAnswer: () => this.dispatch(),
      onLoss: (lost, reason) => this.recover(lost, reason),
    });
    this.threads.add(worker);
    return worker;
  }

  /** Runs a lost worker's orders again. */
  private recover(worker: PoolWorker, reason: Error): void {
    this.threads.delete(worker);
    const [suspect, ...unstarted] = worker.orders;
    if (suspect && this.jobs.has(suspect.owner)) {
      const failure = worker.hasStarted ? this.afterCrash(suspect, reason) : this.afterFailedStart(suspect, reason);
      if (failure) suspect.reject(failure);
      const again = failure ? unstarted : worker.orders;
      if (again.length > 0) this.waitingFor(suspect.owner).unshift(...again);
    }
    this.dispatch();
  }

  /** The error to give the order up with, if it is time. Halving the batch closes in on a chunk that kills workers. */
  private afterCrash(order: Order, reason: Error): WasmonteError | undefined {
    const { request } = order;
    if (request.count > 1) order.request = { ...request, count: request.count >> 1 };
    else order.losses++;
    return order.losses < MOST_LOSSES ? undefined : chunkError(request.first, reason);
  }

  private afterFailedStart(order: Order, reason: Error): WasmonteError | undefined {
    const error = startError(reason);
    if (isOutOfMemory(error) && this.threads.size > 0) {
      this.capacity = this.threads.size;
      return undefined;
    }
    // A refusal of the library's own would only be repeated.
    return ++order.losses < MOST_LOSSES && !(reason instanceof WasmonteError) ? undefined : error;
  }

  private drop(owner: PoolJob): void {
    if (!this.jobs.delete(owner)) return;
    this.waiting.delete(owner);
    for (const worker of this.threads) {
      worker.forget(owner);
      const isStuck = (): boolean => this.threads.has(worker) && worker.orders[0]?.owner === owner;
      if (!isStuck()) continue;
      // Nothing short of ending a thread stops a user's endless loop.
      platform.later(GRACE_MILLISECONDS, () => {
        if (!isStuck()) return;
        void this.retire(worker);
        this.dispatch();
      });
    }
    this.dispatch();
  }

  private retire(worker: PoolWorker): Promise<unknown> {
    this.threads.delete(worker);
    return worker.terminate();
  }

  /** Nobody has to close a pool, so one that is left alone gives its threads back. */
  private retireWhenIdle(): void {
    this.cancelRetirement?.();
    this.cancelRetirement = undefined;
    const threads = [...this.threads];
    if (threads.length === 0 || threads.some(({ orders }) => orders.length > 0)) return;
    this.cancelRetirement = platform.later(IDLE_MILLISECONDS, () => {
      for (const worker of threads) void this.retire(worker);
    });
  }
}

async function loadProgram(program: WorkerProgram): Promise<void> {
  try {
    program.source = (await program.load()).SOURCE;
  } catch (cause) {
    throw startError(cause as Error);
  }
}

function closedError(): WasmonteError {
  return new WasmonteError("aborted", "The pool is closed. Make another with createPool.");
}

function chunkError(chunk: number, cause: Error): WasmonteError {
  const message = `${MOST_LOSSES} workers in a row died in chunk ${chunk}, so the job was given up. The last one ended because: ${cause.message}.`;
  return new WasmonteError("worker-failed", message, { cause });
}
