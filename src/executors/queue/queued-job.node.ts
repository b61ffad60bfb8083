// One job on a queue: what is stored for it in Redis, and its batches that are out.
import { randomUUID } from "node:crypto";
import { platform } from "#platform";
import { WasmonteError } from "../../errors.js";
import type { Batch } from "../batch.js";
import { encode } from "../exact-json.js";
import type { Excerpt } from "../excerpts.js";
import type { BatchRequest } from "../executor.js";
import { RESULTS_VERSION } from "../job.js";
import { restoreError } from "../protocol.js";
import type { Link } from "./link.node.js";
import {
  type Answer,
  attachmentField,
  excerptField,
  inputField,
  LEASE_SECONDS,
  QUEUE_FORMAT,
  type StoredExcerpt,
  TASK_FIELD,
  type Ticket,
} from "./messages.node.js";
import { queueError } from "./redis.node.js";

/** A text in the job's hash. */
interface Stored {
  field: string;
  text: string;
  digest: string;
}

interface Pending {
  /** Set once BullMQ has it. */
  ticket?: Ticket;
  excerpt?: Excerpt;
  /** The beats that it has been out for, and how many of the latest found no trace of it. */
  beats: number;
  misses: number;
  resolve(batch: Batch): void;
  reject(error: unknown): void;
}

/** Most batches are back before this many beats, and so cost no look-up. */
const BEATS_UNTIL_OVERDUE = 2;

async function stored(field: string, data: unknown): Promise<Stored> {
  const text = encode(data);
  return { field, text, digest: await platform.sha256(text) };
}

export class QueuedJob {
  readonly id = randomUUID();
  private readonly pending = new Map<string, Pending>();
  private tickets = 0;
  private task: Promise<Stored> | undefined;
  private round: { index: number; texts: Promise<[task: Stored, input: Stored]> } | undefined;
  /** The digests of the attachments that have been stored. */
  private readonly attachments = new Map<number, Promise<string>>();
  /** The excerpts whose batches have been answered since the last beat. */
  private spent: string[] = [];
  private failure: unknown;

  constructor(
    private readonly connect: () => Promise<Link>,
    private readonly kind: string,
    private readonly job: unknown,
  ) {}

  get isWaiting(): boolean {
    return this.pending.size > 0;
  }

  run(request: BatchRequest): Promise<Batch> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const ticketId = `${this.id}_${++this.tickets}`;
      this.pending.set(ticketId, { excerpt: request.excerpt, beats: 0, misses: 0, resolve, reject });
      this.submit(ticketId, request).catch((error) => this.fail(error));
    });
  }

  /** A batch can be delivered twice. Only its first answer finds it pending. */
  receive(answer: Answer): void {
    const pending = this.pending.get(answer.ticketId);
    if (!pending) return;
    if ("error" in answer) pending.reject(restoreError(answer.error));
    else if (answer.value.parts.length > 0) pending.resolve(answer.value);
    else return;
    this.pending.delete(answer.ticketId);
    if (pending.ticket?.excerptDigest) this.spent.push(excerptField(pending.ticket.excerptDigest));
  }

  /** Renews the lease, and puts back whatever Redis has lost. */
  async beat(link: Link): Promise<void> {
    const texts = await this.round?.texts;
    if (!texts) return;
    const key = link.keys.job(this.id);
    const present = await Promise.all([
      link.redis.expire(key, LEASE_SECONDS),
      ...texts.map(({ field }) => link.redis.hexists(key, field)),
    ]);
    if (present.includes(0)) await this.store(link, texts);
    if (this.spent.length > 0) link.tidy(link.redis.hdel(key, ...this.spent.splice(0)));
    const overdue = [...this.pending].filter(([, pending]) => pending.ticket && ++pending.beats >= BEATS_UNTIL_OVERDUE);
    await Promise.all(overdue.map(([ticketId, pending]) => this.trace(link, ticketId, pending)));
  }

  /** Rejects its batches, now and from now on. */
  fail(error: unknown): void {
    if (this.failure) return;
    this.failure =
      error instanceof WasmonteError ? error : queueError(`Redis refused the job: ${(error as Error).message}`);
    for (const { reject } of this.pending.values()) reject(this.failure);
  }

  /** Takes it out of Redis. Workers drop a job that is no longer there. */
  withdraw(link: Link): void {
    link.tidy(link.redis.del(link.keys.job(this.id)));
    for (const ticketId of this.pending.keys()) link.tidy(link.queue.remove(ticketId));
  }

  private async submit(ticketId: string, request: BatchRequest): Promise<void> {
    const { round, input, excerpt, first, count, timeLimit } = request;
    if (this.round?.index !== round) this.round = { index: round, texts: this.startRound(round, input) };
    const [task, { digest: inputDigest }] = await this.round.texts;
    const excerptDigest = excerpt && (await this.storeExcerpt(ticketId, excerpt));
    if (this.failure) return;
    const link = await this.connect();
    const envelope = { submitter: link.submitter, format: QUEUE_FORMAT, resultsVersion: RESULTS_VERSION };
    const ticket = {
      ...envelope,
      job: this.id,
      taskDigest: task.digest,
      inputDigest,
      excerptDigest,
      round,
      first,
      count,
      timeLimit,
    };
    await this.enqueue(link, ticketId, ticket);
    const pending = this.pending.get(ticketId);
    if (pending) pending.ticket = ticket;
  }

  private async enqueue(link: Link, ticketId: string, ticket: Ticket): Promise<void> {
    await link.queue.add(this.kind, ticket, { jobId: ticketId });
    await link.lease(ticketId);
  }

  private async startRound(round: number, input: unknown): Promise<[Stored, Stored]> {
    const previous = this.round?.index;
    this.task ??= stored(TASK_FIELD, { kind: this.kind, job: this.job });
    const [link, ...texts] = await Promise.all([this.connect(), this.task, stored(inputField(round), input)]);
    if (previous !== undefined) link.tidy(link.redis.hdel(link.keys.job(this.id), inputField(previous)));
    const hasTask = previous !== undefined && (await link.redis.hexists(link.keys.job(this.id), TASK_FIELD));
    await this.store(link, hasTask ? [texts[1]] : texts);
    return texts;
  }

  /** Returns its digest. The ticket's id is stored with it, so that no two batches share a field. */
  private async storeExcerpt(ticketId: string, excerpt: Excerpt): Promise<string> {
    const link = await this.connect();
    const digestOf = async (id: number, data: unknown): Promise<string> => {
      const text = await stored(attachmentField(id), data);
      await this.store(link, [text]);
      return text.digest;
    };
    const attachments: StoredExcerpt["attachments"] = await Promise.all(
      Array.from(excerpt.attachments, async ([id, data]) => {
        if (!this.attachments.has(id)) this.attachments.set(id, digestOf(id, data));
        return [id, await this.attachments.get(id)!];
      }),
    );
    const text = await stored("", { ...excerpt, attachments, ticketId });
    await this.store(link, [{ ...text, field: excerptField(text.digest) }]);
    return text.digest;
  }

  private async store({ redis, keys }: Link, texts: Stored[]): Promise<void> {
    if (this.failure) return;
    const fields = Object.fromEntries(texts.map(({ field, text }) => [field, text]));
    await Promise.all([redis.hset(keys.job(this.id), fields), redis.expire(keys.job(this.id), LEASE_SECONDS)]);
  }

  /** BullMQ retries a batch whose worker died. It cannot know of one that Redis forgot, or whose answer was lost. */
  private async trace(link: Link, ticketId: string, pending: Pending): Promise<void> {
    const { queue } = link;
    const [state] = await Promise.all([queue.getJobState(ticketId), link.lease(ticketId)]);
    // An answer may be on its way, so one miss proves nothing.
    pending.misses = state === "unknown" ? pending.misses + 1 : 0;
    if (state === "failed") {
      const { first, count } = pending.ticket!;
      const reason = (await queue.getJob(ticketId))?.failedReason;
      this.fail(queueError(`Chunks ${first} to ${first + count - 1} kept failing on the queue's workers: ${reason}.`));
    } else if (pending.misses >= 2 && this.pending.has(ticketId) && !this.failure) {
      pending.misses = 0;
      if (pending.excerpt) {
        // Its attachments may have been lost with it.
        for (const id of pending.excerpt.attachments.keys()) this.attachments.delete(id);
        await this.storeExcerpt(ticketId, pending.excerpt);
      }
      // BullMQ ignores a ticket whose id it still holds, even if that is in no list.
      await queue.remove(ticketId);
      await this.enqueue(link, ticketId, pending.ticket!);
    }
  }
}
