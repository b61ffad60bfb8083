// Runs consecutive chunks on this thread. Every executor ends up here.
import { KeptAttachments } from "./excerpts.js";
import type { ChunkRunner, JobDefinition } from "./job.js";
import { weigh } from "./plain-data.js";

/** As much of a kind as it takes to run its chunks. */
export type ChunkSource = Pick<JobDefinition<never, never, unknown>, "name" | "prepare" | "excerpts">;

/** An excerpt as it reaches a thread: with the numbers of all its attachments, and those that the thread lacks. */
export interface SentExcerpt {
  from: number;
  data: unknown;
  needed: number[];
  attachments: [id: number, data: unknown][];
}

/** The parts of one or more consecutive chunks. */
export interface Batch {
  parts: unknown[];
  /** The time that they took, without the round's set-up. */
  milliseconds: number;
  /** About how much memory they hold. */
  bytes: number;
}

/** A batch ends once its parts are this large. */
export const BATCH_BYTES = 2 << 20;

/** One job on one thread. It keeps the set-up of the latest round. */
export class PreparedJob {
  private runner: ChunkRunner<unknown> | undefined;
  private input: unknown;
  /** The number in the round of the chunk that `runner` calls 0. */
  private offset = 0;
  private readonly attachments = new KeptAttachments();

  constructor(
    private readonly kind: ChunkSource,
    private job: unknown,
  ) {}

  startRound(input: unknown): void {
    this.input = input;
    this.runner = undefined;
  }

  startExcerpt({ from, data, needed, attachments }: SentExcerpt): void {
    this.attachments.lacking(needed);
    for (const [id, attachment] of attachments) this.attachments.keep(id, attachment);
    const { job, input } = this.kind.excerpts!.open(data, this.attachments);
    [this.job, this.offset] = [job, from];
    this.startRound(input);
  }

  /** Chunks can differ in cost a thousandfold, so a batch that runs long stops short of `count`. */
  async run(first: number, count: number, timeLimit: number): Promise<Batch> {
    const runChunk = (this.runner ??= await this.kind.prepare(this.job as never, this.input as never));
    const batch: Batch = { parts: [], milliseconds: 0, bytes: 0 };
    const start = performance.now();
    do {
      const pending = runChunk(first - this.offset + batch.parts.length);
      const part = pending instanceof Promise ? await pending : pending;
      batch.parts.push(part);
      batch.bytes += weigh(part);
      batch.milliseconds = performance.now() - start;
    } while (batch.parts.length < count && batch.milliseconds < timeLimit && batch.bytes < BATCH_BYTES);
    return batch;
  }
}
