import type { JobDefinition, Round } from "./job.js";

/** A round of the first job, or of the second with what the first one found. */
export type SequenceInput<Found> = { input: unknown; first: true } | { input: unknown; first: false; found: Found };

type AnyDefinition<Job, Result> = JobDefinition<Job, unknown, unknown, unknown, Result>;

/**
 * Runs `first`, then `second` on the job that `extend` makes of its result. A first job with no chunks costs no round.
 * `extend` is called for every chunk, so it has to be cheap.
 */
export function inSequence<Job, Found, Later, Result>(
  first: AnyDefinition<Job, Found>,
  extend: (job: Job, found: Found) => Later,
  second: AnyDefinition<Later, Result>,
): JobDefinition<Job, SequenceInput<Found>, unknown, unknown, Result> {
  type Input = SequenceInput<Found>;
  const ofFirst = (round: Round<unknown>): Round<Input> => ({ ...round, input: { input: round.input, first: true } });
  const ofSecond = (round: Round<unknown>, found: Found): Round<Input> => ({
    ...round,
    input: { input: round.input, first: false, found },
  });

  /** The definition that a round belongs to, and its job. */
  const phase = (job: Job, input: Input): [AnyDefinition<unknown, unknown>, unknown] =>
    input.first ? [first, job] : [second, extend(job, input.found)];

  function afterFirst(job: Job, input: unknown, total: unknown): Round<Input> {
    const outcome = first.finish(job, input, total);
    return "next" in outcome
      ? ofFirst(outcome.next)
      : ofSecond(second.firstRound(extend(job, outcome.result)), outcome.result);
  }

  return {
    name: second.name,
    firstRound(job) {
      const round = first.firstRound(job);
      return round.chunks > 0 ? ofFirst(round) : afterFirst(job, round.input, first.emptyTotal(job, round.input));
    },
    prepare(job, input) {
      const [definition, own] = phase(job, input);
      return definition.prepare(own, input.input);
    },
    emptyTotal(job, input) {
      const [definition, own] = phase(job, input);
      return definition.emptyTotal(own, input.input);
    },
    merge(total, part, chunk, job, input) {
      const [definition, own] = phase(job, input);
      return definition.merge(total, part, chunk, own, input.input);
    },
    finish(job, input, total) {
      if (input.first) return { next: afterFirst(job, input.input, total) };
      const outcome = second.finish(extend(job, input.found), input.input, total);
      return "next" in outcome ? { ...outcome, next: ofSecond(outcome.next, input.found) } : outcome;
    },
    localField: first.localField,
    preview: (job, input, total) =>
      input.first ? undefined : second.preview?.(extend(job, input.found), input.input, total),
  };
}
