import type { Emit, Workload } from "../../engine/estimation.js";
import { defineEstimation } from "../../engine/estimation-job.js";
import { inSequence } from "../../executors/in-sequence.js";
import { withKernel } from "../../kernel/kernel.js";
import { bookExcerpts } from "./book-excerpts.js";
import { addBookWarning, bookResult } from "./book-result.js";
import type { BookJob } from "./plan-book.js";
import { type FittedTrades, policiesOf, policyDefinition } from "./policy-job.js";
import { type Block, type Valuation, valuationOf } from "./valuation.js";

type FittedJob = BookJob & { fitted: FittedTrades };

function groupWorkload(job: FittedJob, group: number): Workload {
  const { rows, members, fitted } = job;
  // Runs of trades with the same paths, each with the index of its first output.
  const runs: { valuation: Valuation; first: number }[][] = [];
  let first = 0;
  for (const row of members[group]) {
    const valuation = valuationOf(rows[row].terms!, policiesOf(job, fitted, row));
    const leader = runs.at(-1)?.[0].valuation;
    if (valuation.pathKey !== leader?.pathKey || valuation.terms.model !== leader.terms.model) runs.push([]);
    runs[runs.length - 1].push({ valuation, first });
    first += valuation.outputs;
  }
  return {
    layout: runs[0][0].valuation.layout,
    evaluate(kernel, draws, emit) {
      let offset = 0;
      const emitOwn: Emit = (output, values, controls) => emit(offset + output, values, controls);
      for (const run of runs) {
        withKernel(() => {
          const block: Block = { kernel, draws };
          for (const trade of run) {
            offset = trade.first;
            trade.valuation.evaluate(block, emitOwn);
          }
        });
      }
    },
  };
}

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

const fitThenPrice = inSequence(policyDefinition, fittedJob, defineEstimation("price", groupWorkload, bookResult));

export const priceDefinition: typeof fitThenPrice = {
  ...fitThenPrice,
  excerpts: bookExcerpts,

  addWarning: addBookWarning,
};
