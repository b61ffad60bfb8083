// What submitters and queue workers keep in Redis, and say to each other through it.
//
// BullMQ delivers each batch. The job that batches belong to is stored once beside them, and answers go to a list of
// the submitter's own: BullMQ would copy a return value into its stream of events, and keep thousands of them.
import type { Redis } from "ioredis";
import * as v from "valibot";
import { field, real, whole } from "../../validation/fields.js";
import type { Batch } from "../batch.js";
import type { Excerpt } from "../excerpts.js";
import type { Reply } from "../protocol.js";

/** Rises when any of this changes. */
export const QUEUE_FORMAT = 2;
/** How often each side renews what it holds, and looks at what the other holds. */
export const BEAT_MILLISECONDS = 1000;
/** What a submitter that has died leaves in Redis goes after this long. */
export const LEASE_SECONDS = 60;
/** A worker that has not been heard from for this long is not counted. */
const SILENT_SECONDS = 5;

const idField = field<string>(
  { kinds: ["text"], expected: "an id" },
  (id) => typeof id === "string" && /^[\da-f-]{1,80}$/.test(id),
);

/** The fields that every release can read. */
export const envelopeSchema = v.object({ submitter: idField, format: whole(), resultsVersion: whole() });

export const ticketSchema = v.strictObject({
  ...envelopeSchema.entries,
  job: idField,
  /** The SHA-256 of the stored job, and of its round's input. */
  taskDigest: idField,
  inputDigest: idField,
  /** For a job that is sent in excerpts, that of the batch's `StoredExcerpt`. */
  excerptDigest: v.optional(idField),
  round: whole({ min: 0 }),
  first: whole({ min: 0 }),
  count: whole({ min: 1 }),
  timeLimit: real({ above: 0, max: 60_000 }),
});

/** The data of one BullMQ job. */
export type Ticket = v.InferOutput<typeof ticketSchema>;

export type Answer = { ticketId: string } & Reply<Batch>;

export class Keys {
  constructor(private readonly queue: string) {}

  /**
   * A hash with the fields `task`, `input:<round>`, `excerpt:<digest>` and `attachment:<number>`. While it is there, its
   * submitter wants the job done.
   */
  job(id: string): string {
    return `wasmonte:${this.queue}:job:${id}`;
  }

  /** A list of `Answer`s. */
  answers(submitter: string): string {
    return `wasmonte:${this.queue}:answers:${submitter}`;
  }

  /** A sorted set of `<threads>:<id>`, scored by when each was last heard from. */
  get workers(): string {
    return `wasmonte:${this.queue}:workers`;
  }
}

export const TASK_FIELD = "task";

export function inputField(round: number): string {
  return `input:${round}`;
}

/** An excerpt, with the number and the SHA-256 of each attachment in place of its data. */
export type StoredExcerpt = Omit<Excerpt, "attachments"> & { attachments: [id: number, digest: string][] };

export function excerptField(digest: string): string {
  return `excerpt:${digest}`;
}

export function attachmentField(id: number): string {
  return `attachment:${id}`;
}

/** By the server's clock, which is the only one that all machines share. */
async function now(redis: Redis): Promise<number> {
  return Number((await redis.time())[0]);
}

export async function announce(redis: Redis, { workers }: Keys, member: string): Promise<void> {
  const time = await now(redis);
  await redis
    .multi()
    .zadd(workers, time, member)
    .zremrangebyscore(workers, 0, time - LEASE_SECONDS)
    .expire(workers, LEASE_SECONDS)
    .exec();
}

/** How many threads serve the queue. */
export async function countThreads(redis: Redis, { workers }: Keys): Promise<number> {
  const members = await redis.zrangebyscore(workers, (await now(redis)) - SILENT_SECONDS, "+inf");
  return members.reduce((threads, member) => threads + (parseInt(member) || 0), 0);
}
