// The round that fits the policies of a book's trades with early exercise. Each trade is one chunk.
import { pilotRunner } from "../../engine/blocks.js";
import { pilotStream } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import type { JobDefinition } from "../../executors/job.js";
import { weigh } from "../../executors/plain-data.js";
import { LANES } from "../../kernel/rows.js";
import { clamp } from "../../numerics/basic.js";
import { streamOpener } from "../../random/job-streams.js";
import { fitPolicy } from "../exercise/fit.js";
import { type FittingPaths, spreadFirstStep } from "../exercise/fitting-paths.js";
import { levelsOf } from "../exercise/payoff.js";
import type { Policy } from "../exercise/policy.js";
import { type BookJob, exactOutputs } from "./plan-book.js";
import { valuationOf } from "./valuation.js";

const FITTING_BLOCKS = [16, 256] as const;
/** How far the first step of the spread blocks reaches, in turn: near for a bumped spot, and far for a distant strike. */
const REACHES = [0.1, 1];
/** Fitting on a path takes about this many times as long as pricing on it. */
const FIT_COST = 3;
const TRIAL_PATHS = 1024;
/** A job keeps policies of up to this size in all. The rest are fitted again on each thread that needs them. */
const KEPT_BYTES = 128 << 20;

/** What the fit found for one trade. */
export interface FittedTrade {
  /** One for each level of the contract. */
  policies?: Policy[];
  /** Its outputs, if it is ended today and so has nothing random left. */
  exact?: Float64Array;
  /** What the holder can have today, which its price is never under. */
  floor?: number;
}

/** By the row of their trade. */
export type FittedTrades = Record<number, FittedTrade>;

/** A policy's loss falls as 1 / its paths and the standard error as 1 / √paths, so 64 √paths keeps them in step. */
function fittingBlocks({ estimation }: BookJob): number {
  return clamp(Math.ceil((64 * Math.sqrt(samplesIn(estimation.partition))) / LANES), FITTING_BLOCKS);
}

/** The policies of one trade. They depend on nothing else in the book. */
export function fitPolicies(job: BookJob, row: number): Policy[] {
  const { exercise, market, simulate } = valuationOf(job.rows[row].terms!);
  const open = streamOpener(job.streams);
  const [rng, trialRng] = [1, 2].map((pilot) => open(pilotStream(job.estimation.partition, pilot)));
  const runPilot = pilotRunner(job.estimation, market.layout);
  const blocks = fittingBlocks(job);
  const plainBlocks = Math.ceil(blocks / 2);
  const paths: FittingPaths = {
    blocks,
    plainBlocks,
    run(wanted, visit) {
      let index = 0;
      runPilot(rng.clone(), wanted * LANES, (kernel, draws) => {
        if (index >= plainBlocks) spreadFirstStep(kernel, draws, market.layout, REACHES[index % REACHES.length]);
        visit(simulate(kernel, draws), index++);
      });
    },
    runTrial: (visit) => runPilot(trialRng.clone(), TRIAL_PATHS, (kernel, draws) => visit(simulate(kernel, draws))),
  };
  return levelsOf(exercise!, 2).map((level) => fitPolicy(level, market, paths));
}

function fitTrade(job: BookJob, row: number): FittedTrade {
  const policies = fitPolicies(job, row);
  const [{ endsToday, floor }] = policies;
  if (!endsToday) return floor ? { policies, floor } : { policies };
  return { policies, exact: exactOutputs(valuationOf({ ...job.rows[row].terms!, driftShift: 0 }, policies)) };
}

export const policyDefinition: JobDefinition<
  BookJob,
  { rows: number[] },
  FittedTrade,
  { fitted: FittedTrades; bytes: number },
  FittedTrades
> = {
  name: "policy",

  firstRound(job) {
    const rows = job.rows.flatMap(({ fitCost }, row) => (fitCost === undefined ? [] : row));
    const meanCost = rows.reduce((sum, row) => sum + job.rows[row].fitCost! / rows.length, 0);
    return { input: { rows }, chunks: rows.length, chunkCost: FIT_COST * fittingBlocks(job) * LANES * meanCost };
  },

  prepare:
    (job, { rows }) =>
    (chunk) =>
      fitTrade(job, rows[chunk]),

  emptyTotal: () => ({ fitted: {}, bytes: 0 }),

  merge(total, { policies, ...rest }, chunk, _, { rows }) {
    total.bytes += weigh(policies);
    total.fitted[rows[chunk]] = total.bytes <= KEPT_BYTES ? { policies, ...rest } : rest;
    return total;
  },

  finish: (_job, _input, { fitted }) => ({ result: fitted }),
};
