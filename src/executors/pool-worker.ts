// One thread of a pool, seen from outside.
import { type Remote, transfer, wrap } from "comlink/dist/esm/comlink.mjs";
import { platform } from "#platform";
import { WasmonteError } from "../errors.js";
import { kernel } from "../kernel/kernel.js";
import type { Batch, SentExcerpt } from "./batch.js";
import { type Excerpt, KeptAttachments } from "./excerpts.js";
import type { BatchRequest } from "./executor.js";
import { notServing, onceReady } from "./own-worker.js";
import { copyOf, largeBuffers } from "./plain-data.js";
import type { Thread } from "./platform.js";
import type { WorkerProgram } from "./programs.js";
import { type BatchMessage, buildId, unwrap, type WorkerApi } from "./protocol.js";
import type { WorkerOrigin } from "./worker-origin.js";

/** A script that is not wasmonte's worker never answers, and raises no error. */
const START_SECONDS = 30;

/** A job, as the workers know it. */
export interface PoolJob {
  id: number;
  kind: string;
  job: unknown;
  program: WorkerProgram;
}

/** A batch that someone is waiting for. */
export interface Order {
  owner: PoolJob;
  request: BatchRequest;
  /** How many workers have been lost to it. */
  losses: number;
  resolve(batch: Batch): void;
  reject(error: unknown): void;
}

export interface WorkerEvents {
  /** It has answered an order. */
  onAnswer(worker: PoolWorker): void;
  /** It died, or never started. Comlink would leave its `orders` pending for ever. */
  onLoss(worker: PoolWorker, reason: Error): void;
}

function toSend({ from, data, attachments }: Excerpt, kept: KeptAttachments): SentExcerpt {
  const needed = [...attachments.keys()];
  const lacking = kept.lacking(needed);
  for (const id of lacking) kept.keep(id, attachments.get(id));
  return { from, data, needed, attachments: lacking.map((id) => [id, attachments.get(id)]) };
}

export class PoolWorker {
  /** The one that is running, then any that wait in its mailbox. All belong to one job. */
  readonly orders: Order[] = [];
  hasStarted = false;
  /** The kernel that it was started with. A page that loads more code gets a larger one. */
  readonly code = kernel().code;

  private readonly thread: Thread;
  private readonly remote: Pick<Remote<WorkerApi>, "run" | "forget" | "takeBack">;
  /** For each job that it holds: the round or the excerpt that it was last sent, and the attachments that it has. */
  private readonly held = new Map<number, { latest?: string; attachments: KeptAttachments }>();
  /** Whether the user started it. */
  private readonly isOwn: boolean;
  private isOver = false;
  private readonly cancelDeadline: (() => void) | undefined;

  constructor(
    file: WorkerOrigin | undefined,
    readonly program: WorkerProgram,
    private readonly events: WorkerEvents,
  ) {
    const isOwn = (this.isOwn = typeof file === "function");
    try {
      this.thread = platform.spawn(file, program, (reason) => this.lose(reason));
    } catch (cause) {
      throw (isOwn ? notServing : startError)(cause as Error);
    }
    // Each look-up makes a proxy with a finaliser, which outlives a collection. So each is made once.
    const { start, run, forget, takeBack } = wrap<WorkerApi>(
      isOwn ? onceReady(this.thread.endpoint) : this.thread.endpoint,
    );
    this.remote = { run, forget, takeBack };
    if (file !== undefined) this.cancelDeadline = platform.later(1000 * START_SECONDS, () => this.lose(silence(file)));
    start(this.code, buildId())
      .finally(this.cancelDeadline)
      .then(unwrap)
      .then(
        () => (this.hasStarted = true),
        (reason) => this.lose(reason),
      );
  }

  send(order: Order): void {
    const { id, kind, job } = order.owner;
    const { round, input, excerpt, first, count, timeLimit, spares = [] } = order.request;
    // They can be sent only once, and the order may be sent again.
    order.request.spares = undefined;
    const message: BatchMessage = { jobId: id, first, count, timeLimit, spares };
    if (!this.held.has(id)) {
      message.task = { kind, job };
      this.held.set(id, { attachments: new KeptAttachments() });
    }
    const held = this.held.get(id)!;
    const latest = `${round} ${excerpt?.from} ${excerpt?.to}`;
    if (held.latest !== latest && excerpt) message.excerpt = toSend(excerpt, held.attachments);
    else if (held.latest !== latest) message.round = { input };
    held.latest = latest;
    this.orders.push(order);
    this.thread.hold(true);
    this.remote
      .run(transfer(message, spares))
      .then(unwrap<Batch>, (cause) => {
        throw new WasmonteError("not-serializable", `The job cannot be sent to a worker: ${cause.message}`, { cause });
      })
      .then(
        (batch) => this.answer(order, () => order.resolve(order.request.borrows ? batch : this.adopt(batch))),
        (error) => this.answer(order, () => order.reject(error)),
      );
  }

  forget({ id }: PoolJob): void {
    if (this.held.delete(id)) void this.remote.forget(id);
  }

  terminate(): Promise<unknown> {
    this.isOver = true;
    this.cancelDeadline?.();
    return this.thread.terminate();
  }

  private adopt(batch: Batch): Batch {
    const buffers = platform.returnsBuffers ? [...largeBuffers(batch)] : [];
    if (buffers.length === 0) return batch;
    const copy = copyOf(batch);
    void this.remote.takeBack(transfer(buffers, buffers));
    return copy;
  }

  private answer(order: Order, settle: () => void): void {
    if (this.isOver) return;
    this.orders.splice(this.orders.indexOf(order), 1);
    this.thread.hold(this.orders.length > 0);
    settle();
    this.events.onAnswer(this);
  }

  private lose(reason: Error): void {
    if (this.isOver) return;
    void this.terminate();
    this.events.onLoss(this, this.isOwn && !this.hasStarted ? notServing(reason) : reason);
  }
}

function silence(file: WorkerOrigin): WasmonteError {
  const message = `A worker did not start: ${file} gave no answer in ${START_SECONDS} s. Check that it is a copy of wasmonte/worker.js.`;
  return new WasmonteError("worker-failed", message, { field: "workerUrl" });
}

/** Whether a worker failed to start because the system refused it WASM memory. */
export function isOutOfMemory(error: unknown): boolean {
  const { code, cause } = error as WasmonteError;
  return code === "worker-failed" && cause instanceof WasmonteError && cause.code === "limit-exceeded";
}

export function startError(cause: Error): WasmonteError {
  if (cause instanceof WasmonteError && cause.code === "limit-exceeded") {
    return new WasmonteError("worker-failed", `A worker did not start. ${cause.message}`, { cause });
  }
  if (cause instanceof WasmonteError) return cause;
  const message = `A worker did not start: ${(cause as Error).message}. ${platform.startAdvice}`;
  return new WasmonteError("worker-failed", message, { cause });
}
