// One job, as a queue worker holds it: read from Redis once, and run on the local pool.
import type { Redis } from "ioredis";
import { platform } from "#platform";
import { isRecord } from "../../validation/fields.js";
import type { Batch } from "../batch.js";
import { COMPLETE_WORKER } from "../complete-worker.js";
import { decode } from "../exact-json.js";
import { type Excerpt, KeptAttachments } from "../excerpts.js";
import type { Session } from "../executor.js";
import type { WorkerPool } from "../pool.js";
import {
  attachmentField,
  excerptField,
  inputField,
  type StoredExcerpt,
  TASK_FIELD,
  type Ticket,
} from "./messages.node.js";
import { queueError } from "./redis.node.js";

/** Refuses a job that this worker should not run, by throwing. It returns the job to run, which it may change. */
export type Admit = (kind: string, job: Record<string, unknown>) => Promise<unknown>;

/** The job is not in Redis: its submitter has left, or will store it again and ask again. */
export class Withdrawn extends Error {}

export class ServedJob {
  private session: Promise<Session> | undefined;
  private round: { index: number; input: Promise<unknown> } | undefined;
  private readonly running = new Set<(reason: Withdrawn) => void>();
  private readonly attachments = new KeptAttachments();
  private isClosed = false;

  constructor(
    private readonly redis: Redis,
    readonly key: string,
    private readonly pool: WorkerPool,
    private readonly admit: Admit,
  ) {}

  async run({ taskDigest, inputDigest, excerptDigest, round, first, count, timeLimit }: Ticket): Promise<Batch> {
    const session = await (this.session ??= this.open(taskDigest));
    if (this.round?.index !== round) this.round = { index: round, input: this.read(inputField(round), inputDigest) };
    const input = await this.round.input.catch((error) => {
      this.round = undefined;
      throw error;
    });
    const excerpt = excerptDigest === undefined ? undefined : await this.readExcerpt(excerptDigest);
    if (this.isClosed) throw new Withdrawn();
    return new Promise((resolve, reject) => {
      this.running.add(reject);
      void session
        .run({ round, input, excerpt, first, count, timeLimit })
        .then(resolve, reject)
        .then(() => this.running.delete(reject));
    });
  }

  close(): void {
    this.isClosed = true;
    for (const stop of this.running) stop(new Withdrawn());
    this.session?.then(
      (session) => session.close(),
      () => {},
    );
  }

  private async open(digest: string): Promise<Session> {
    try {
      const task = await this.read(TASK_FIELD, digest);
      if (!isRecord(task) || typeof task.kind !== "string" || !isRecord(task.job))
        throw queueError("The job in Redis is not one of wasmonte's.");
      return this.pool.open({ name: task.kind }, await this.admit(task.kind, task.job), COMPLETE_WORKER);
    } catch (error) {
      this.session = undefined;
      throw error;
    }
  }

  private async readExcerpt(digest: string): Promise<Excerpt> {
    const { from, to, data, attachments: digests } = (await this.read(excerptField(digest), digest)) as StoredExcerpt;
    const kept = this.attachments;
    kept.lacking(digests.map(([id]) => id));
    const attachments = await Promise.all(
      digests.map(
        async ([id, digest]) => [id, kept.get(id) ?? (await this.read(attachmentField(id), digest))] as const,
      ),
    );
    for (const [id, attachment] of attachments) kept.keep(id, attachment);
    return { from, to, data, attachments: new Map(attachments) };
  }

  private async read(field: string, digest: string): Promise<unknown> {
    const text = await this.redis.hget(this.key, field);
    if (text === null) throw new Withdrawn();
    if ((await platform.sha256(text)) !== digest) throw queueError("The job was damaged in Redis.");
    return decode(text);
  }
}
