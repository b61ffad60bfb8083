// What each type of job puts in a checkpoint. A form names every stored field itself, so the structures that a job runs
// on are free to change. A later release may add optional fields; any other change needs a new format version.
import type { StreamPlan } from "../random/job-streams.js";
import type { Round } from "./job.js";

/** Where a job stands within a round: the total of its first `done` chunks. */
export interface RoundProgress<Input, Total> {
  round: Round<Input>;
  done: number;
  total: Total;
}

/** What release 0.1.0 saved, which was its own structures as they stood. */
export interface Version1<Choices, Input, Total> {
  /** The fields of the job that the engine chose. */
  cut: Choices;
  place: RoundProgress<Input, Total>;
}

/** `Saved` is JSON and `Float64Array`s. `Old` is the `Version1` of this type of job. */
export interface CheckpointForm<Job, Input, Total, Saved = unknown, Old = never> {
  save(job: Job, progress: RoundProgress<Input, Total>): Saved;
  /**
   * The job as it was begun, such as on chunks of another size, and where it goes on from. It gives nothing if this
   * release cannot go on from there.
   */
  restore(job: Job, saved: Saved): ({ job: Job } & RoundProgress<Input, Total>) | undefined;
  version1: {
    /** The options that 0.1.0 had. A request with any other is not that of a version 1 file. */
    options: readonly string[];
    /**
     * What 0.1.0 hashed for this request: its parsed job, with the fields in their order, and `streams` as a placeholder.
     * There are several where the file leaves a detail open. `parts` are the request and what the plan recorded.
     */
    identities(job: Job, old: Old, parts: readonly unknown[]): object[];
    migrate(job: Job, old: Old): Saved;
  };
}

/** What a job needs for a checkpoint. */
export interface Resumable<Job, Input, Total> {
  /** The options as the user gave them. */
  request: object;
  form: CheckpointForm<Job, Input, Total, unknown, never>;
}

export const VERSION_1_STREAM_OPTIONS = ["seed", "generator", "streams"];

/** The stored form of a job that fills one array, chunk after chunk. */
export interface SavedArray {
  /** The draws or paths in each chunk. */
  chunkLength: number;
  chunks: number;
  /** Those chunks' values. */
  values: Float64Array;
}

/** `widthOf` gives the numbers in one draw or path. */
export function filledArrayForm<Job extends { chunkLength: number; streams: StreamPlan }>(
  definition: { firstRound(job: Job): Round<null>; emptyTotal(job: Job, input: null): Float64Array },
  widthOf: (job: Job) => number,
): Pick<CheckpointForm<Job, null, Float64Array, SavedArray>, "save" | "restore"> {
  return {
    save: (job, { done, total }) => ({
      chunkLength: job.chunkLength,
      chunks: done,
      values: total.subarray(0, done * job.chunkLength * widthOf(job)),
    }),
    restore(fresh, { chunkLength, chunks, values }) {
      const job = { ...fresh, chunkLength };
      const total = definition.emptyTotal(job, null);
      total.set(values);
      return { job, round: definition.firstRound(job), done: chunks, total };
    },
  };
}
