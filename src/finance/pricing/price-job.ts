import { defineEstimation } from "../../engine/estimation-job.js";
import { inSequence } from "../../executors/in-sequence.js";
import { bookExcerpts } from "./book-excerpts.js";
import { addBookWarning, bookResult } from "./book-result.js";
import type { BookJob } from "./plan-book.js";
import { type FittedTrades, policyDefinition } from "./policy-job.js";
import { mergeRisk } from "./risk-tally.js";
import { type FittedJob, groupWorkload } from "./workload.js";

/** A trade that its policy exercises today has nothing random left, so no tolerance waits for it. */
function withPolicies(job: BookJob, fitted: FittedTrades): FittedJob {
  const rows = job.rows.map((row, index) => {
    if (!fitted[index]) return row;
    const { exact = row.exact, floor, bias, error } = fitted[index];
    return { ...row, exact, floor, bias, error };
  });
  const groups = job.estimation.groups.map((group, index) => ({
    ...group,
    estimands: group.estimands.map((estimand, i) =>
      rows[job.members[index][i]].exact ? { ...estimand, judged: 0, weight: estimand.weight && 0 } : estimand,
    ),
  }));
  return { ...job, rows, estimation: { ...job.estimation, groups }, fitted };
}

const fittedJobs = new WeakMap<FittedTrades, FittedJob>();

/** Every merge asks for the fitted job. */
function fittedJob(job: BookJob, fitted: FittedTrades): FittedJob {
  if (!fittedJobs.has(fitted)) fittedJobs.set(fitted, withPolicies(job, fitted));
  return fittedJobs.get(fitted)!;
}

const fitThenPrice = inSequence(
  policyDefinition,
  fittedJob,
  defineEstimation("price", groupWorkload, bookResult, mergeRisk),
);

export const priceDefinition: typeof fitThenPrice = {
  ...fitThenPrice,
  excerpts: bookExcerpts,

  addWarning: addBookWarning,
};
