// What a job is, to everything that runs one.
import type { Warning } from "../statistics/estimate.js";
import type { OutputSummary } from "../statistics/summary.js";
import type { Excerpts } from "./excerpts.js";

/** Rises whenever the same job and seed give other bits. Checkpoints and queue workers compare it. */
export const RESULTS_VERSION = 2;

/** Chunks that can run in any order, and what they all need to know. */
export interface Round<Input> {
  input: Input;
  chunks: number;
  /** A guess at one chunk's time in nanoseconds. It steers where chunks run, and never what they give. */
  chunkCost: number;
}

/**
 * How one type of job runs. `Job`, `Input`, `Part` and `Total` are plain data: JSON, and `Float64Array`s.
 *
 * A chunk's part is a pure function of the job, the round's input and the chunk's index, so it can run anywhere, twice,
 * or tomorrow. Parts merge in chunk order, so the result has the same bits wherever they ran. A part's arrays are
 * given away: a large one moves to another thread.
 */
export interface JobDefinition<Job = never, Input = never, Part = never, Total = never, Result = unknown> {
  readonly name: string;
  firstRound(job: Job): Round<Input>;
  /** Does the set-up that a round's chunks share, once on each thread, and returns the function that runs one. */
  prepare(job: Job, input: Input): ChunkRunner<Part> | Promise<ChunkRunner<Part>>;
  /** The total of no chunks. */
  emptyTotal(job: Job, input: Input): Total;
  /** Adds the next chunk's part, and may change `total` to do so. */
  merge(total: Total, part: Part, chunk: number, job: Job, input: Input): Total;
  /** Ends a round, with the job's result or with the next round, which starts from `total` if there is one. */
  finish(job: Job, input: Input, total: Total): { result: Result } | { next: Round<Input>; total?: Total };
  /** The estimate from the chunks merged so far, for `onProgress`. */
  preview?(job: Job, input: Input, total: Total): { value: number; stdError: number; samples: number } | undefined;
  /** Set if the job can be too large to send whole. */
  readonly excerpts?: Excerpts<Job, Input>;
  preview?(job: Job, input: Input, total: Total): Preview | undefined;
  /** Set if `merge` keeps no array of a part, which lets `spareDoubles` hand its buffer to a later chunk. */
  readonly borrowsParts?: boolean;
  /** The path of a field that holds a JavaScript function, if any does. Such a job stays on the calling thread. */
  localField?(job: Job): string | undefined;
  /** Adds a warning about the whole run. By default it goes in the result's `warnings`. */
  addWarning?(result: Result, warning: Warning): void;
}

/** The estimate so far, and for a job with named outputs the summary of each. */
export interface Preview {
  value: number;
  stdError: number;
  samples: number;
  outputs?: Record<string, OutputSummary>;
  series?: Record<string, OutputSummary[]>;
}

export type ChunkRunner<Part> = (chunk: number) => Part | Promise<Part>;
