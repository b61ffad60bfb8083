// The executor that sends batches to other machines.
import type { RedisOptions } from "ioredis";
import { WasmonteError } from "../../errors.js";
import { parseOptions } from "../../validation/parse.js";
import type { ChunkSource } from "../batch.js";
import type { Backend, Executor, Session } from "../executor.js";
import { redisOptions } from "./connection.node.js";
import { Link } from "./link.node.js";
import { BEAT_MILLISECONDS, countThreads } from "./messages.node.js";
import { type QueueOptions, queueSchema } from "./options.js";
import { QueuedJob } from "./queued-job.node.js";
import { addressOf, queueError } from "./redis.node.js";

/** Some hundreds of times what a batch costs the submitter, and little to lose with a worker. */
const BATCH_MILLISECONDS = 500;
const BEATS_UNTIL_NOTICE = 2;

class Submitter implements Backend, Executor {
  private readonly jobs = new Map<string, QueuedJob>();
  private opening: Promise<Link> | undefined;
  private link: Link | undefined;
  private threads = 0;
  private timer: NodeJS.Timeout | undefined;
  private isChecking = false;
  /** Why the last check failed, if it did. */
  private refusal: string | undefined;
  /** Beats since Redis last answered that a worker is listening. Unlike a clock, they stop while a laptop sleeps. */
  private troubledBeats = 0;
  private isClosed = false;

  constructor(
    private readonly connection: RedisOptions,
    private readonly queue: string,
    private readonly patience: number,
    private readonly notify: (message: string) => void,
  ) {}

  open(kind: ChunkSource, data: unknown): Session {
    const job = new QueuedJob(() => this.connect(), kind.name, data);
    const threads = (): number => Math.max(1, this.threads);
    this.jobs.set(job.id, job);
    this.timer ??= setInterval(() => this.beat(), BEAT_MILLISECONDS).unref();
    return {
      get workers() {
        return threads();
      },
      batchMilliseconds: BATCH_MILLISECONDS,
      run: (request) => {
        const batch = job.run(request);
        this.holdProcess();
        return batch.finally(() => this.holdProcess());
      },
      close: () => this.end(job, new WasmonteError("aborted", "The job is over.")),
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const job of this.jobs.values()) this.end(job, closedError());
    const { link } = this;
    this.link = undefined;
    await link?.close();
  }

  private connect(): Promise<Link> {
    if (this.isClosed) return Promise.reject(closedError());
    return (this.opening ??= this.openLink().catch((error) => {
      // The next job tries again.
      this.opening = undefined;
      throw error;
    }));
  }

  private async openLink(): Promise<Link> {
    const link = await Link.open(this.connection, this.queue, (answer) =>
      this.jobs.get(answer.ticketId.split("_")[0])?.receive(answer),
    );
    try {
      this.threads = await countThreads(link.redis, link.keys);
      if (this.isClosed) throw closedError();
    } catch (error) {
      await link.close();
      throw error;
    }
    return (this.link = link);
  }

  private end(job: QueuedJob, error: WasmonteError): void {
    if (!this.jobs.delete(job.id)) return;
    job.fail(error);
    if (this.link) job.withdraw(this.link);
    if (this.jobs.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
    this.troubledBeats = 0;
  }

  /** A job whose reader has walked away keeps nothing alive. */
  private holdProcess(): void {
    if ([...this.jobs.values()].some((job) => job.isWaiting)) this.timer?.ref();
    else this.timer?.unref();
  }

  private beat(): void {
    const { link } = this;
    if (!link) return;
    if (++this.troubledBeats > BEATS_UNTIL_NOTICE) this.complain(link);
    if (this.isChecking) return;
    this.isChecking = true;
    this.check(link)
      .then(
        () => (this.refusal = undefined),
        (error) => (this.refusal = error.message),
      )
      .then(() => (this.isChecking = false));
  }

  private async check(link: Link): Promise<void> {
    this.threads = await countThreads(link.redis, link.keys);
    await Promise.all([...this.jobs.values()].map((job) => job.beat(link)));
    if (this.threads === 0) return;
    if (this.troubledBeats > BEATS_UNTIL_NOTICE) this.notify(`The queue "${this.queue}" is being served: going on.`);
    this.troubledBeats = 0;
  }

  private complain({ redis }: Link): void {
    const server = `Redis at ${addressOf(redis)}`;
    const trouble = this.isChecking
      ? `${server} does not answer.`
      : this.refusal
        ? `${server} refuses commands: ${this.refusal}.`
        : `No worker is listening to the queue "${this.queue}" of ${server}. Start one with: wasmonte worker --redis URL --queue ${this.queue}`;
    const seconds = (this.troubledBeats * BEAT_MILLISECONDS) / 1000;
    if (seconds >= this.patience) {
      for (const job of this.jobs.values()) this.end(job, queueError(`Gave up after ${seconds} s. ${trouble}`));
    } else if (this.troubledBeats === BEATS_UNTIL_NOTICE + 1) {
      this.notify(`Waiting for up to ${this.patience} s. ${trouble}`);
    }
  }
}

function closedError(): WasmonteError {
  return new WasmonteError("aborted", "The queue executor is closed. Make another with createQueueExecutor.");
}

/**
 * An executor that runs jobs on the `wasmonte worker` processes of a BullMQ queue, with the same bits as on one
 * thread. It connects with the first job, and needs the packages `bullmq` and `ioredis`.
 */
export function createQueueExecutor(options: QueueOptions): Executor {
  // The usual refusal would show the value, password and all.
  if (typeof options === "string") {
    throw new WasmonteError(
      "invalid-argument",
      "The argument must be an object such as { connection: url }, but got a string.",
    );
  }
  const { connection, queue, patience, onNotice } = parseOptions(queueSchema, options);
  const notify = onNotice ?? ((message: string) => console.warn("wasmonte: %s", message));
  const submitter = new Submitter(redisOptions(connection, "connection"), queue, patience, notify);
  // Logging the executor must not show the password either.
  const executor: Backend & Executor = {
    open: (kind, job) => submitter.open(kind, job),
    close: () => submitter.close(),
  };
  return executor;
}
