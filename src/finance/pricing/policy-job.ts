// The rounds before a book is priced. The first fits the policies of its trades with early exercise, one trade to a chunk.
// With `measureBias`, a second measures each trade's biases.
import { pilotRunner } from "../../engine/blocks.js";
import { pilotStream } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import type { JobDefinition, Round } from "../../executors/job.js";
import { weigh } from "../../executors/plain-data.js";
import { LANES } from "../../kernel/rows.js";
import { clamp } from "../../numerics/basic.js";
import { streamOpener } from "../../random/job-streams.js";
import { fitPolicy } from "../exercise/fit.js";
import { type FittingPaths, spreadFirstStep } from "../exercise/fitting-paths.js";
import { levelsOf } from "../exercise/payoff.js";
import type { Policy } from "../exercise/policy.js";
import { BIAS_CHUNKS, biasPaths, measureBias, mergeBias } from "./bias.js";
import type { BiasSamples } from "./bias-report.js";
import { type BookJob, exactOutputs, tradeError } from "./plan-book.js";
import type { TradeError } from "./results.js";
import { type Terms, valuationOf } from "./valuation.js";

const FITTING_BLOCKS = [16, 256] as const;
/**
 * How far the first step of the spread blocks reaches, in turn: near for a bumped spot, and far for a distant strike. Only
 * the first state has cells, so with more factors far paths would bend the fit of the others.
 */
const REACHES = { oneFactor: [0.1, 1], more: [0.1, 0.3] };
/** Fitting on a path takes about this many times as long as pricing on it. */
const FIT_COST = 3;
/** The same for measuring the biases, for each path of the price. */
const BIAS_COST = 4;
const TRIAL_PATHS = 1024;
/** A job keeps policies of up to this size in all. The rest are fitted again on each thread that needs them. */
const KEPT_BYTES = 128 << 20;

/** What the fit found for one trade. */
interface FittedTrade {
  /** One for each level of the contract. */
  policies?: Policy[];
  /** Its outputs, if it is ended today and so has nothing random left. */
  exact?: Float64Array;
  /** What the holder can have today, which its price is never under. */
  floor?: number;
  bias?: BiasSamples;
  /** Why its bias could not be measured. */
  error?: TradeError;
}

/** By the row of their trade. */
export type FittedTrades = Record<number, FittedTrade>;

/** A policy's loss falls as 1 / its paths and the standard error as 1 / √paths, so 64 √paths keeps them in step. */
function fittingBlocks({ estimation }: BookJob): number {
  return clamp(Math.ceil((64 * Math.sqrt(samplesIn(estimation.partition))) / LANES), FITTING_BLOCKS);
}

/** The policies of one trade. They depend on nothing else in the book. */
export function fitPolicies(job: BookJob, terms: Terms, grid?: readonly number[]): Policy[] {
  const { exercise, market, simulate } = valuationOf(terms, undefined, grid);
  const open = streamOpener(job.streams);
  const [rng, trialRng] = [1, 2].map((pilot) => open(pilotStream(job.estimation.partition, pilot)));
  const runPilot = pilotRunner(job.estimation, market.layout);
  // Continuous payments on one diffusion fit closely on half the paths. An American's extrapolation would double the loss.
  const easy = market.layout.factors === 1 && !market.model.jumps && exercise!.paymentAdjoint && !exercise!.coarser;
  const blocks = Math.max(Math.ceil(fittingBlocks(job) / (easy ? 2 : 1)), FITTING_BLOCKS[0]);
  const plainBlocks = Math.ceil(blocks / 2);
  const [near, far] = market.layout.factors === 1 ? REACHES.oneFactor : REACHES.more;
  // The far blocks start where a drift shift takes the priced paths.
  const spreads = [
    { reach: near, shift: 0 },
    { reach: far, shift: terms.driftShift as number },
  ];
  const paths: FittingPaths = {
    blocks,
    plainBlocks,
    run(wanted, visit) {
      let index = 0;
      runPilot(rng.clone(), wanted * LANES, (kernel, draws) => {
        if (index >= plainBlocks) spreadFirstStep(kernel, draws, market.layout, spreads[index % spreads.length]);
        visit(simulate(kernel, draws), index++);
      });
    },
    runTrial: (visit) => runPilot(trialRng.clone(), TRIAL_PATHS, (kernel, draws) => visit(simulate(kernel, draws))),
  };
  return levelsOf(exercise!, terms.measureBias ? 3 : 2).map((level) => fitPolicy(level, market, paths));
}

function fitTrade(job: BookJob, row: number): FittedTrade {
  const policies = fitPolicies(job, job.rows[row].terms!);
  const [{ endsToday, floor }] = policies;
  if (!endsToday) return floor ? { policies, floor } : { policies };
  return { policies, exact: exactOutputs(valuationOf({ ...job.rows[row].terms!, driftShift: 0 }, policies)) };
}

/** A trade's policies, if it needs any: those that the job kept, or the same again. */
export function policiesOf(job: BookJob, fitted: FittedTrades, row: number): Policy[] | undefined {
  return job.rows[row].fitCost === undefined
    ? undefined
    : (fitted[row]?.policies ?? fitPolicies(job, job.rows[row].terms!));
}

interface PolicyInput {
  rows: number[];
  /** These are in the round that measures. `found` is what the fit found. */
  chunksEach?: number;
  found?: FittedTrades;
}

/** A round for the rows that have this cost, of `chunksEach` chunks that each take as long as `paths` paths. */
function roundOf(
  job: BookJob,
  cost: "fitCost" | "biasCost",
  paths: number,
  more: Omit<PolicyInput, "rows"> = {},
): Round<PolicyInput> {
  const rows = job.rows.flatMap((row, index) => (row[cost] === undefined ? [] : index));
  const meanCost = rows.reduce((sum, row) => sum + job.rows[row][cost]! / rows.length, 0);
  return { input: { rows, ...more }, chunks: rows.length * (more.chunksEach ?? 1), chunkCost: paths * meanCost };
}

export function biasRound(job: BookJob, found: FittedTrades): Round<PolicyInput> {
  return roundOf(job, "biasCost", (BIAS_COST * biasPaths(job)) / BIAS_CHUNKS, { chunksEach: BIAS_CHUNKS, found });
}

function biasRunner(job: BookJob, rows: readonly number[], found: FittedTrades): (chunk: number) => FittedTrade {
  let current: { row: number; policies: Policy[] | undefined } | undefined;
  return (chunk) => {
    const row = rows[Math.floor(chunk / BIAS_CHUNKS)];
    if (current?.row !== row) current = { row, policies: policiesOf(job, found, row) };
    try {
      return { bias: measureBias(job, row, current.policies, chunk % BIAS_CHUNKS) };
    } catch (error) {
      return { error: tradeError(error) };
    }
  };
}

export const policyDefinition: JobDefinition<
  BookJob,
  PolicyInput,
  FittedTrade,
  { fitted: FittedTrades; bytes: number },
  FittedTrades
> = {
  name: "policy",

  firstRound: (job) => roundOf(job, "fitCost", FIT_COST * fittingBlocks(job) * LANES),

  prepare: (job, { rows, found }) => (found ? biasRunner(job, rows, found) : (chunk) => fitTrade(job, rows[chunk])),

  emptyTotal: (_, { found = {} }) => ({
    fitted: Object.fromEntries(Object.entries(found).map(([row, trade]) => [row, { ...trade }])),
    bytes: 0,
  }),

  merge(total, { policies, bias, ...rest }, chunk, _, { rows, chunksEach = 1 }) {
    const trade = Object.assign((total.fitted[rows[Math.floor(chunk / chunksEach)]] ??= {}), rest);
    if (policies && (total.bytes += weigh(policies)) <= KEPT_BYTES) trade.policies = policies;
    if (bias) trade.bias = mergeBias(trade.bias, bias);
    return total;
  },

  finish(job, { found }, { fitted }) {
    const next = found ? undefined : biasRound(job, fitted);
    return next?.chunks ? { next } : { result: fitted };
  },
};
