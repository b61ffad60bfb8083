// Cuts a round into batches, keeps an executor busy with them, and hands their parts over in chunk order.
import { WasmonteError } from "../errors.js";
import { type Batch, BATCH_BYTES } from "./batch.js";
import type { Session } from "./executor.js";
import type { Round } from "./job.js";
import { onAbort } from "./on-abort.js";
import { largeBuffers } from "./plain-data.js";

/** How far the work may run ahead of the oldest batch that has not been handed over. */
const SPANS_AHEAD_PER_LANE = 16;
const BYTES_AHEAD = 16 << 20;
/** Near the end of a round batches shrink, down to this share of their usual time. */
const SHORTEST_SHARE = 1 / 16;

/** Consecutive chunks that have not been handed over. */
interface Span {
  first: number;
  count: number;
  started: boolean;
  outcome?: { batch: Batch } | { error: unknown };
}

export function abortError(signal: AbortSignal): WasmonteError {
  return new WasmonteError("aborted", "The job was aborted by its signal.", { cause: signal.reason });
}

class Schedule {
  /** In chunk order, and with no gaps. */
  private readonly spans: Span[] = [];
  private readonly spares: ArrayBuffer[] = [];
  private running = 0;
  private notStarted: number;
  private chunkMilliseconds: number;
  private chunkBytes = 0;
  private measured = false;
  private stopped = false;
  private wake = (): void => {};

  constructor(
    private readonly session: Session,
    private readonly index: number,
    private readonly round: Round<unknown>,
    first: number,
    private readonly borrows: boolean,
  ) {
    this.notStarted = round.chunks - first;
    this.chunkMilliseconds = round.chunkCost / 1e6;
    if (this.notStarted > 0) this.spans.push({ first, count: this.notStarted, started: false });
  }

  /** The parts of the next chunks, or nothing once the round is over or stopped. */
  async next(): Promise<unknown[] | undefined> {
    this.startBatches();
    while (!this.stopped && this.spans.length > 0) {
      const { outcome } = this.spans[0];
      // Errors wait their turn too, so the first chunk that fails is the one reported, wherever it ran.
      if (outcome && "error" in outcome) throw outcome.error;
      if (outcome) {
        this.spans.shift();
        return outcome.batch.parts;
      }
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return undefined;
  }

  giveBack(parts: unknown[]): void {
    if (this.borrows) this.spares.push(...largeBuffers(parts));
  }

  stop(): void {
    this.stopped = true;
    this.wake();
  }

  /** A second batch for each worker hides the trip there and back. Long chunks need none, and balance better without. */
  private get lanes(): number {
    const { workers, batchMilliseconds } = this.session;
    return Math.max(1, this.chunkMilliseconds < 2 * batchMilliseconds ? 2 * workers : workers);
  }

  /** Guided self-scheduling (Polychronopoulos and Kuck 1987), between a longest and a shortest time. */
  private batchSize(): number {
    const usual = this.session.batchMilliseconds / this.chunkMilliseconds;
    const tapered = Math.max(this.notStarted / this.lanes, usual * SHORTEST_SHARE);
    return Math.ceil(Math.min(usual, tapered, BATCH_BYTES / this.chunkBytes)) || 1;
  }

  private startBatches(): void {
    const { spans, lanes } = this;
    const reach = 1 + SPANS_AHEAD_PER_LANE * (lanes - 1);
    let bytesAhead = 0;
    for (let i = 0; i < Math.min(spans.length, reach); i++) {
      if (this.stopped || this.running >= lanes || bytesAhead >= BYTES_AHEAD) return;
      const { started, outcome } = spans[i];
      if (outcome && "error" in outcome) return;
      if (outcome) bytesAhead += outcome.batch.bytes;
      if (!started) void this.run(spans[i]);
    }
  }

  private async run(span: Span): Promise<void> {
    const { session } = this;
    const size = this.batchSize();
    span.started = true;
    this.notStarted -= span.count;
    this.running++;
    this.shorten(span, size);
    try {
      const { first, count } = span;
      const timeLimit = 2 * session.batchMilliseconds;
      const request = { round: this.index, input: this.round.input, first, count, timeLimit };
      const batch = await session.run({ ...request, borrows: this.borrows, spares: this.spares.splice(0, count) });
      this.shorten(span, batch.parts.length);
      this.learn(batch);
      span.outcome = { batch };
    } catch (error) {
      span.outcome = { error };
    }
    this.running--;
    this.startBatches();
    this.wake();
  }

  /** Keeps at most `count` chunks in a span that has started. The rest wait for another batch. */
  private shorten(span: Span, count: number): void {
    const rest = span.count - count;
    if (rest <= 0) return;
    span.count = count;
    this.notStarted += rest;
    const at = this.spans.indexOf(span) + 1;
    const following = this.spans.at(at);
    if (following?.started === false) {
      following.first -= rest;
      following.count += rest;
    } else {
      this.spans.splice(at, 0, { first: span.first + count, count: rest, started: false });
    }
  }

  private learn({ parts, milliseconds, bytes }: Batch): void {
    const latest = milliseconds / parts.length;
    this.chunkMilliseconds = this.measured ? (this.chunkMilliseconds + latest) / 2 : latest;
    this.chunkBytes = bytes / parts.length;
    this.measured = true;
  }
}

/**
 * The parts of round `index` from chunk `first` on, some at a time. A slow reader holds the work back. An abort closes
 * the session at once, even while the reader is away. A reader that `borrows` is done with parts once it asks for more.
 */
export async function* partsInOrder(
  session: Session,
  index: number,
  round: Round<unknown>,
  first: number,
  { signal, borrows = false }: { signal?: AbortSignal; borrows?: boolean } = {},
): AsyncGenerator<unknown[], void> {
  const schedule = new Schedule(session, index, round, first, borrows);
  const abort = (): void => {
    schedule.stop();
    session.close();
  };
  const unsubscribe = signal && onAbort(signal, abort);
  try {
    for (let parts; (parts = await schedule.next());) {
      yield parts;
      schedule.giveBack(parts);
    }
    if (signal?.aborted) throw abortError(signal);
  } finally {
    schedule.stop();
    unsubscribe?.();
  }
}
