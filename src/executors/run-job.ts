import type { PlainSeed } from "../random/seed.js";
import { JobRun, keepLocal } from "./job-run.js";
import type { JobKind } from "./job.js";
import { parseRunOptions, type RunOptions } from "./run-options.js";

export type { RunOptions };

/**
 * Normalises a job. `savedSeed` is the seed in the checkpoint that is being resumed, if there is one: a job that was
 * given no seed takes it, rather than drawing another.
 */
export type JobMaker<Job> = (savedSeed: PlainSeed | undefined) => Job;

/** Runs a job's rounds to its result. */
export async function runJob<Job, Input, Part, Total, Result>(
  kind: JobKind<Job, Input, Part, Total, Result>,
  source: Job | JobMaker<Job>,
  runOptions: RunOptions = {},
): Promise<Result> {
  const options = parseRunOptions(runOptions);
  const job = typeof source === "function" ? (source as JobMaker<Job>)(undefined) : source;
  const run = new JobRun(kind, job, keepLocal(options, kind.localField?.(job)));
  try {
    for (let index = 0, round = kind.firstRound(job); ; index++) {
      const { input, chunks } = round;
      let total = kind.emptyTotal(job, input);
      let done = 0;
      for await (const parts of run.parts<Part>(index, round, done)) {
        for (const part of parts) total = kind.merge(total, part, done++, job, input);
        run.report(index, done, chunks, () => kind.preview?.(job, input, total));
      }
      const outcome = kind.finish(job, input, total);
      if ("result" in outcome) return outcome.result;
      round = outcome.next;
    }
  } finally {
    run.close();
  }
}
