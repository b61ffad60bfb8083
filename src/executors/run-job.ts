import { type ErrorCode, WasmonteError } from "../errors.js";
import type { PlainSeed } from "../random/seed.js";
import type { Warning } from "../statistics/estimate.js";
import { Checkpoint, type JobPosition } from "./checkpoint.js";
import type { Resumable } from "./checkpoint-form.js";
import type { JobDefinition, Round } from "./job.js";
import { JobRun, keepLocal } from "./job-run.js";
import type { WorkerProgram } from "./programs.js";
import { parseRunOptions, type RunOptions } from "./run-options.js";

export type { RunOptions };

/**
 * Normalises a job. `savedSeed` is the seed in the checkpoint that is being resumed, if there is one: a job that was
 * given no seed takes it, rather than drawing another. With a checkpoint, `record` takes the parts of the request that
 * can be read only once.
 */
export type JobMaker<Job> = (savedSeed: PlainSeed | undefined, record?: (part: unknown) => void) => Job | Promise<Job>;

/** After these the job is sound, and worth going on with. */
const INTERRUPTIONS: readonly ErrorCode[] = ["aborted", "worker-failed", "queue-failed"];

function addToWarnings(result: unknown, warning: Warning): void {
  ((result as { warnings?: Warning[] }).warnings ??= []).push(warning);
}

/** Runs a job's rounds to its result, on threads that run `program`. A job that can be given a checkpoint must be `resumable`. */
export async function runJob<Job, Input, Part, Total, Result>(
  program: WorkerProgram,
  definition: JobDefinition<Job, Input, Part, Total, Result>,
  source: Job | JobMaker<Job>,
  runOptions: RunOptions = {},
  resumable?: Resumable<Job, Input, Total>,
): Promise<Result> {
  const given = parseRunOptions(runOptions);
  return Checkpoint.using(given.checkpoint, (checkpoint) =>
    runRounds(program, definition, source, given, checkpoint, resumable),
  );
}

async function runRounds<Job, Input, Part, Total, Result>(
  program: WorkerProgram,
  definition: JobDefinition<Job, Input, Part, Total, Result>,
  source: Job | JobMaker<Job>,
  given: RunOptions,
  checkpoint: Checkpoint | undefined,
  resumable: Resumable<Job, Input, Total> | undefined,
): Promise<Result> {
  const fresh =
    typeof source === "function" ? await (source as JobMaker<Job>)(checkpoint?.seed, checkpoint?.record) : source;
  const options = keepLocal(given, definition.localField?.(fresh));
  const { job, position: saved } = (await checkpoint?.adopt(definition.name, fresh, resumable!)) ?? { job: fresh };
  const run = new JobRun(definition, job, options, program);

  function startOf(index: number, round: Round<Input>, carried?: Total): JobPosition<Input, Total> {
    return { index, round, done: 0, total: carried ?? definition.emptyTotal(job, round.input) };
  }

  async function complete(position: JobPosition<Input, Total>): Promise<void> {
    const { index, round } = position;
    // The first save keeps a drawn seed, and finds a store that cannot be written before any work is at stake.
    if (checkpoint?.isDue) await checkpoint.save(position);
    for await (const parts of run.parts<Part>(index, round, position.done, definition.borrowsParts)) {
      for (const part of parts)
        position.total = definition.merge(position.total, part, position.done++, job, round.input);
      run.report(index, position.done, round.chunks, () => definition.preview?.(job, round.input, position.total));
      if (checkpoint?.isDue) await checkpoint.save(position);
    }
  }

  let position = saved ?? startOf(0, definition.firstRound(job));
  try {
    for (;;) {
      await complete(position);
      // The last round is saved too, so that nothing is lost before the caller has put the result away. Only `finish`
      // knows which round is the last, and it may change the total.
      const total = checkpoint ? structuredClone(position.total) : position.total;
      const outcome = definition.finish(job, position.round.input, total);
      if ("result" in outcome) {
        await checkpoint?.save(position);
        if (checkpoint?.warning) (definition.addWarning ?? addToWarnings)(outcome.result, checkpoint.warning);
        return outcome.result;
      }
      position = startOf(position.index + 1, outcome.next, outcome.total);
    }
  } catch (error) {
    if (error instanceof WasmonteError && INTERRUPTIONS.includes(error.code)) await checkpoint?.save(position);
    throw error;
  } finally {
    run.close();
  }
}
