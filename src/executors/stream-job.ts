import { invalid } from "../errors.js";
import type { JobDefinition } from "./job.js";
import { JobRun, keepLocal } from "./job-run.js";
import type { WorkerProgram } from "./programs.js";
import { parseRunOptions, type RunOptions } from "./run-options.js";
import { abortError } from "./schedule.js";

/**
 * The parts of a job of one round, in order and unmerged. Each loop over them runs the job afresh. With `reuse`, a
 * part's memory goes to a later one.
 */
export function streamJob<Job, Input, Part, Total, Result>(
  program: WorkerProgram,
  kind: JobDefinition<Job, Input, Part, Total, Result>,
  job: Job,
  runOptions: RunOptions,
  reuse = false,
): AsyncIterable<Part> {
  const checked = keepLocal(parseRunOptions(runOptions), kind.localField?.(job));
  if (checked.checkpoint !== undefined) {
    throw invalid("options.checkpoint", checked.checkpoint, "left out, as only the reader knows what it has put away");
  }
  return {
    async *[Symbol.asyncIterator]() {
      const run = new JobRun(kind, job, checked, program);
      const round = kind.firstRound(job);
      let done = 0;
      try {
        for await (const parts of run.parts<Part>(0, round, 0, reuse)) {
          for (const part of parts) {
            if (checked.signal?.aborted) throw abortError(checked.signal);
            yield part;
            run.report(0, ++done, round.chunks);
          }
        }
      } finally {
        run.close();
      }
    },
  };
}
