// Serves a queue with a local pool. Chunks run on its threads, which leaves this one free to renew BullMQ's locks.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import type { Job } from "bullmq";
import type { RedisOptions } from "ioredis";
import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { parseOptions } from "../../validation/parse.js";
import type { Batch } from "../batch.js";
import { encode } from "../exact-json.js";
import { RESULTS_VERSION } from "../job.js";
import { WorkerPool } from "../pool.js";
import { describeError, type Reply } from "../protocol.js";
import {
  announce,
  type Answer,
  BEAT_MILLISECONDS,
  envelopeSchema,
  Keys,
  LEASE_SECONDS,
  QUEUE_FORMAT,
  ticketSchema,
} from "./messages.node.js";
import { addressOf, atMost, connect, ignore, loadBullMq, queueError } from "./redis.node.js";
import { type Admit, ServedJob, Withdrawn } from "./served-job.node.js";

/** A dead worker's batches run again within the lock's time and two looks. Running one twice does no harm. */
const STALLS = { lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 5 };
const DRAIN_MILLISECONDS = 5000;

export interface ServeOptions {
  connection: RedisOptions;
  queue: string;
  threads: number;
  admit: Admit;
  notify(message: string): void;
  /** Ends the service, once the batches in hand are done. */
  signal: AbortSignal;
}

export async function serveQueue({ connection, queue, threads, admit, notify, signal }: ServeOptions): Promise<void> {
  const { Worker, UnrecoverableError } = await loadBullMq();
  const redis = await connect(connection);
  const keys = new Keys(queue);
  const pool = new WorkerPool(threads);
  const jobs = new Map<string, ServedJob>();
  const member = `${threads}:${randomUUID()}`;

  let lastNotice = "";
  function notifyOnce(message: string): void {
    if (message !== lastNotice) notify((lastNotice = message));
  }

  async function runTicket(data: v.InferOutput<typeof envelopeSchema>): Promise<Batch> {
    if (data.resultsVersion !== RESULTS_VERSION || data.format !== QUEUE_FORMAT) {
      throw queueError(
        `The job has resultsVersion ${data.resultsVersion} and queue format ${data.format}, but the worker on ${hostname()} has ${RESULTS_VERSION} and ${QUEUE_FORMAT}. Run the same release of wasmonte on every machine.`,
      );
    }
    const ticket = parseOptions(ticketSchema, data, "ticket");
    if (!jobs.has(ticket.job)) jobs.set(ticket.job, new ServedJob(redis, keys.job(ticket.job), pool, admit));
    return jobs.get(ticket.job)!.run(ticket);
  }

  /** A chunk fails in the same way anywhere, so its error is an answer. A fault of Redis or of this machine is BullMQ's to retry. */
  async function process({ id, name, data }: Job<unknown>): Promise<void> {
    // Only the id is left of a ticket whose lease ran out.
    if (name === undefined) return;
    if (!v.is(envelopeSchema, data)) {
      notifyOnce(`Refused an entry in the queue "${queue}" that is not wasmonte's.`);
      throw new UnrecoverableError("This is not a batch from wasmonte.");
    }
    let reply: Reply<Batch>;
    try {
      reply = { value: await runTicket(data) };
    } catch (error) {
      if (error instanceof Withdrawn) return;
      notifyOnce(`A batch failed: ${(error as Error).message}`);
      if (!(error instanceof WasmonteError) || error.code === "aborted") throw error;
      reply = { error: describeError(error) };
    }
    const list = keys.answers(data.submitter);
    await Promise.all([
      redis.rpush(list, encode({ ticketId: id!, ...reply } satisfies Answer)),
      redis.expire(list, LEASE_SECONDS),
    ]);
  }

  /** Says that this worker is here, and drops the jobs that nobody waits for, endless loops included. */
  async function beat(): Promise<void> {
    await announce(redis, keys, member);
    const checks = [...jobs].map(async ([id, job]) => {
      if ((await redis.exists(job.key)) > 0) return;
      jobs.delete(id);
      job.close();
    });
    await Promise.all(checks);
  }

  const server = `Redis at ${addressOf(redis)}`;
  await beat().catch((error) => {
    redis.disconnect();
    throw queueError(`${server} refuses commands: ${error.message}.`);
  });
  const worker = new Worker(queue, process, {
    connection: redis,
    concurrency: threads,
    // A ticket whose lease ran out has lost its own options.
    removeOnComplete: { count: 0 },
    runRetryDelay: BEAT_MILLISECONDS,
    ...STALLS,
  });
  const complain = (error: Error): void => void (redis.status === "ready" && notifyOnce(`${server}: ${error.message}`));
  worker.on("error", complain);
  redis.on("reconnecting", () => notifyOnce(`Lost ${server}. Trying again until it is back.`));
  redis.on("ready", () => notifyOnce(`${server} is back.`));
  const timer = setInterval(() => redis.status === "ready" && beat().catch(complain), BEAT_MILLISECONDS);
  notify(`Serving the queue "${queue}" of ${server} with ${threads} thread${threads === 1 ? "" : "s"}.`);

  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
  clearInterval(timer);
  if (redis.status === "ready") {
    await atMost(DRAIN_MILLISECONDS, Promise.all([redis.zrem(keys.workers, member), worker.pause()]));
  }
  await atMost(BEAT_MILLISECONDS, worker.close(true).catch(ignore));
  redis.disconnect();
  await pool.close();
}
