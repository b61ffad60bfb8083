// A job that is too large to send whole goes to other threads in excerpts: each batch brings what its chunks need.
import { weigh } from "./plain-data.js";

/** Large data that many excerpts refer to by number, such as a model. A thread is sent each one once. */
export type Attachments = ReadonlyMap<number, unknown>;

/** All that the chunks `from` to `to` of a round need, as plain data. */
export interface Excerpt {
  from: number;
  to: number;
  data: unknown;
  attachments: Attachments;
}

export interface Excerpts<Job, Input> {
  /** An excerpt that holds chunk `first`, and as many of the `count` − 1 after it as keep it small. */
  take(job: Job, input: Input, first: number, count: number): Excerpt;
  /** On the other thread: a job and a round whose chunk 0 is the excerpt's first. */
  open(data: unknown, attachments: Attachments): { job: unknown; input: unknown };
}

const KEPT_BYTES = 8 << 20;

/** The attachments that a thread keeps of one job. A sender that applies the same calls knows which it has. */
export class KeptAttachments extends Map<number, unknown> {
  private bytes = 0;

  /** Makes room for an excerpt that needs these, and returns those that are missing. */
  lacking(needed: readonly number[]): number[] {
    if (this.bytes > KEPT_BYTES) {
      const wanted = new Set(needed);
      for (const [id, data] of this) {
        if (wanted.has(id)) continue;
        this.delete(id);
        this.bytes -= weigh(data);
      }
    }
    return needed.filter((id) => !this.has(id));
  }

  keep(id: number, data: unknown): void {
    if (!this.has(id)) this.bytes += weigh(data);
    this.set(id, data);
  }
}
