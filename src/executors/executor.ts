// What a place to run chunks offers. None knows any kind of job.
import type { Batch, ChunkSource } from "./batch.js";
import type { Excerpt } from "./excerpts.js";
import type { WorkerProgram } from "./programs.js";

/** Somewhere to run jobs: a pool of threads, or a queue. Pass it to a job as `{ executor }`. */
export interface Executor {
  /** Frees what it holds. Jobs that are still running on it fail with the code `"aborted"`. */
  close(): Promise<void>;
}

/** The side of an executor that `runJob` uses. */
export interface Backend {
  open(kind: ChunkSource, job: unknown, program: WorkerProgram): Session;
}

/** Consecutive chunks of one round. */
export interface BatchRequest {
  /** The round's index in its job. */
  round: number;
  input: unknown;
  /** For a job that is sent in excerpts, this stands in for the job and the input. It holds all the chunks asked for. */
  excerpt?: Excerpt;
  first: number;
  count: number;
  /** No further chunk starts after this many milliseconds. */
  timeLimit: number;
  /** Whether the reader gives the parts' buffers back. */
  borrows?: boolean;
  /** Buffers that were given back, for the thread that runs the batch. */
  spares?: ArrayBuffer[];
}

/** One job's use of an executor. */
export interface Session {
  /** How many threads can run its chunks now. 0 stands for the calling thread. */
  readonly workers: number;
  /** The time that a batch should take, to hide the cost of sending it. */
  readonly batchMilliseconds: number;
  /** Runs the first chunk asked for, and as many of the rest as it sees fit. */
  run(request: BatchRequest): Promise<Batch>;
  /** Drops the batches that are under way, whose promises may then never settle. It can be called twice. */
  close(): void;
}
