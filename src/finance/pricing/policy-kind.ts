// The round that fits the policies of a book's trades with early exercise.
import { pilotRunner } from "../../engine/blocks.js";
import { PILOT_STREAMS, pilotStream } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import type { JobDefinition } from "../../executors/job.js";
import { LANES } from "../../kernel/rows.js";
import { clamp } from "../../numerics/basic.js";
import { createRng } from "../../random/create-rng.js";
import { streamOpener } from "../../random/job-streams.js";
import type { Rng } from "../../random/rng.js";
import { addEquations, type Equations, fitEquations, type PathSource, policyOf } from "../exercise/fit.js";
import type { Policy } from "../exercise/policy.js";
import type { BookJob } from "./plan-book.js";
import { valuationOf } from "./valuation.js";

const CHUNK_PATHS = 4096;
const FEWEST_CHUNKS = 4;
/** Paths that are priced for each one that is fitted on. */
const PRICED_PER_FITTED = 4;
/** Fitting on a path takes about this many times as long as pricing on it. */
const FIT_COST = 3;

/** Policies by the row of their trade. */
export type Policies = Record<number, Policy>;

interface Plan {
  rows: number[];
  chunksEach: number;
}

export const policyKind: JobDefinition<
  BookJob,
  Plan,
  Equations[],
  { policies: Policies; sums: Equations[] },
  Policies
> = {
  name: "policy",

  firstRound({ rows: trades, estimation }) {
    const rows = trades.flatMap(({ fitCost }, row) => (fitCost === undefined ? [] : row));
    const wanted = Math.ceil(samplesIn(estimation.partition) / PRICED_PER_FITTED / CHUNK_PATHS);
    const chunksEach = clamp(wanted, [FEWEST_CHUNKS, PILOT_STREAMS - 1]);
    const meanCost = rows.reduce((sum, row) => sum + trades[row].fitCost! / rows.length, 0);
    return {
      input: { rows, chunksEach },
      chunks: rows.length * chunksEach,
      chunkCost: FIT_COST * CHUNK_PATHS * meanCost,
    };
  },

  prepare({ rows: trades, estimation, streams }, { rows, chunksEach }) {
    const open = streamOpener(streams);
    return (chunk) => {
      const { exercise, layout, simulate } = valuationOf(trades[rows[Math.floor(chunk / chunksEach)]].terms!);
      const pathsFrom =
        (rng: Rng, count: number): PathSource =>
        (visit) =>
          pilotRunner(estimation, layout)(rng, count, (kernel, draws) => visit(simulate(kernel, draws)));
      // Scaling only conditions the regression, so any fixed paths will do.
      const scalingPaths = pathsFrom(createRng({ generator: "xoshiro256++", seed: 0 }), LANES);
      const fittingPaths = pathsFrom(open(pilotStream(estimation.partition, 1 + (chunk % chunksEach))), CHUNK_PATHS);
      return fitEquations(exercise!, scalingPaths, fittingPaths, CHUNK_PATHS / LANES);
    };
  },

  emptyTotal: () => ({ policies: {}, sums: [] }),

  merge(total, equations, chunk, _, { rows, chunksEach }) {
    total.sums = chunk % chunksEach === 0 ? equations : addEquations(total.sums, equations);
    if ((chunk + 1) % chunksEach === 0) total.policies[rows[Math.floor(chunk / chunksEach)]] = policyOf(total.sums);
    return total;
  },

  finish: (_job, _plan, { policies }) => ({ result: policies }),
};
