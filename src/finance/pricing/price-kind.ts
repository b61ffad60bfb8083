import { askedOf, type Emit, type Workload } from "../../engine/study.js";
import { studyKind } from "../../engine/study-kind.js";
import { inSequence } from "../../executors/in-sequence.js";
import { withKernel } from "../../kernel/kernel.js";
import { bookResult } from "./book-result.js";
import { type BookJob, exactOutputs } from "./plan-book.js";
import { type Policies, policyKind } from "./policy-kind.js";
import { type Block, type Valuation, valuationOf } from "./valuation.js";

type FittedJob = BookJob & { policies: Policies };

function groupWorkload({ rows, members, policies }: FittedJob, group: number): Workload {
  // Runs of trades with the same paths, each with the index of its first output.
  const runs: { valuation: Valuation; first: number }[][] = [];
  let first = 0;
  for (const row of members[group]) {
    const valuation = valuationOf(rows[row].terms!, policies[row]);
    if (valuation.pathKey !== runs.at(-1)?.[0].valuation.pathKey) runs.push([]);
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
function withPolicies(job: BookJob, policies: Policies): FittedJob {
  const rows = job.rows.map((row, index) => {
    if (!policies[index]?.[0]) return row;
    const valuation = valuationOf({ ...row.terms!, driftShift: 0 }, policies[index]);
    return valuation.exercise?.rows[0] === 0 ? { ...row, exact: exactOutputs(valuation) } : row;
  });
  const groups = job.study.groups.map((group, index) => ({
    ...group,
    subjects: group.subjects.map((subject, i) =>
      rows[job.members[index][i]].exact ? { ...subject, judged: 0, weight: subject.weight && 0 } : subject,
    ),
  }));
  return { ...job, rows, study: { ...job.study, groups }, policies };
}

const fittedJobs = new WeakMap<Policies, FittedJob>();

/** Every merge asks for the fitted job. */
function fittedJob(job: BookJob, policies: Policies): FittedJob {
  if (!fittedJobs.has(policies)) fittedJobs.set(policies, withPolicies(job, policies));
  return fittedJobs.get(policies)!;
}

const fitThenPrice = inSequence(policyKind, fittedJob, studyKind("price", groupWorkload, bookResult));

export const priceKind: typeof fitThenPrice = {
  ...fitThenPrice,

  splitCut: ({ study, members, rows, ...job }) => ({
    asked: {
      ...job,
      rows: rows.map(({ id, quantity, terms }) => ({ id, quantity, terms })),
      study: askedOf(study),
    },
    cut: { study, members },
  }),

  addWarning({ trades, total }, warning) {
    for (const trade of trades) if (!trade.error) trade.warnings.push(warning);
    total?.warnings.push(warning);
  },
};
