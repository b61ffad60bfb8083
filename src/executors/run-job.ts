import type { JobKind } from "./job.js";

/** Where and how a job runs. Nothing here changes its result. */
export interface RunOptions {
  signal?: AbortSignal;
}

/** Runs a job's rounds to its result. */
export async function runJob<Job, Input, Part, Total, Result>(
  kind: JobKind<Job, Input, Part, Total, Result>,
  job: Job,
  options: RunOptions = {},
): Promise<Result> {
  for (let round = kind.firstRound(job); ;) {
    const { input, chunks } = round;
    const runChunk = await kind.prepare(job, input);
    let total = kind.emptyTotal(job, input);
    for (let chunk = 0; chunk < chunks; chunk++) {
      options.signal?.throwIfAborted();
      total = kind.merge(total, await runChunk(chunk), chunk, job, input);
    }
    const outcome = kind.finish(job, input, total);
    if ("result" in outcome) return outcome.result;
    round = outcome.next;
  }
}
