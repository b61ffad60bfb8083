// The round that ranks the inputs of each output, before the estimate. Its samples are independent and unweighted whatever
// the job's sampling and proposals, and its chunks are the run's first segments.
import type { SamplingPlan } from "../../../engine/estimation.js";
import { samplesIn, segmentAt, stagesOf } from "../../../engine/partition.js";
import { invalid, WasmonteError } from "../../../errors.js";
import type { JobDefinition } from "../../../executors/job.js";
import { BATCHES } from "../../../generated/kernel-layouts.js";
import { withKernel } from "../../../kernel/kernel.js";
import { LANES } from "../../../kernel/rows.js";
import { streamOpener, type StreamPlan } from "../../../random/job-streams.js";
import type { IntegrandSpec } from "../integrand.js";
import type { InputRank, RankingMethod } from "./method.js";
import { sobolMethod } from "./sobol-indices.js";
import { spearmanMethod } from "./spearman.js";

export const RANKING_METHODS = { spearman: spearmanMethod, sobol: sobolMethod };

/** The errors come from blocks, and need a few. */
const FEWEST_SAMPLES = 4096;
/** With a tolerance, the run's length is not yet known. */
const OPEN_ENDED_SAMPLES = 100_000;
/** Inputs times outputs. */
const MAX_PAIRS = 10_000;

export interface RankingPlan {
  method: keyof typeof RANKING_METHODS;
  inputs: string[];
  segments: number;
  /** A guess at the nanoseconds of a segment. */
  cost: number;
}

interface RankingJob {
  streams: StreamPlan;
  design: SamplingPlan;
  integrand: IntegrandSpec;
  ranking?: RankingPlan;
  localField?: string;
}

/** For each output, its sums over each batch. */
export type RankingSums = { name: string; batches: Float64Array[] }[];
/** For each output, its inputs, with the one that matters most first. */
export type Rankings = { name: string; ranking: InputRank[] }[];

function methodOf(method: RankingPlan["method"], integrand: IntegrandSpec): RankingMethod {
  return RANKING_METHODS[method]({ ...integrand, proposals: {}, controls: [] });
}

/** `outputs` and `cost` are the integrand's. */
export function planRanking(
  method: RankingPlan["method"],
  { design, integrand }: Omit<RankingJob, "streams">,
  run: { outputs: number; cost: number; openEnded: boolean },
): RankingPlan {
  const { inputs, evaluations } = methodOf(method, integrand);
  if (inputs.length === 0) {
    const message =
      'rankInputs "spearman" needs an input with one value in each sample, and this script has none. Draw one outside any loop or "if", or use "sobol".';
    throw new WasmonteError("invalid-argument", message, { field: "rankInputs" });
  }
  if (inputs.length * run.outputs > MAX_PAIRS) {
    const message = `rankInputs takes up to ${MAX_PAIRS} pairs of an input and an output, and this job has ${inputs.length * run.outputs}. Use fewer.`;
    throw new WasmonteError("limit-exceeded", message, { field: "rankInputs" });
  }
  const stages = stagesOf(design.partition);
  const stage = (run.openEnded && stages.find((each) => samplesIn(each) >= OPEN_ENDED_SAMPLES)) || stages.at(-1)!;
  if (samplesIn(stage) < FEWEST_SAMPLES)
    throw invalid("samples", samplesIn(stage), `at least ${FEWEST_SAMPLES} for rankInputs`);
  return {
    method,
    inputs,
    segments: stage.segments,
    cost: (run.cost * evaluations * samplesIn(stage)) / stage.segments,
  };
}

export const rankingDefinition: JobDefinition<
  RankingJob,
  null,
  RankingSums,
  { sums: RankingSums; blocks: number },
  Rankings
> = {
  name: "ranking",
  firstRound: ({ ranking }) => ({ input: null, chunks: ranking?.segments ?? 0, chunkCost: ranking?.cost ?? 0 }),

  prepare({ streams, design, integrand, ranking }) {
    const { length, addBlock } = methodOf(ranking!.method, integrand);
    const open = streamOpener(streams);
    return (chunk) => {
      const [rng, { count }] = [open(chunk), segmentAt(design.partition, chunk)];
      const byName = new Map<string, Float64Array[]>();
      for (let block = 0; block * LANES < count; block++) {
        const sumsOf = (name: string): Float64Array => {
          if (!byName.has(name)) byName.set(name, []);
          return (byName.get(name)![block % BATCHES] ??= new Float64Array(length));
        };
        withKernel((kernel) => addBlock(kernel, rng, Math.min(LANES, count - block * LANES), sumsOf));
      }
      return Array.from(byName, ([name, batches]) => ({ name, batches }));
    };
  },

  emptyTotal: () => ({ sums: [], blocks: 0 }),

  // The blocks are dealt to the batches in turn.
  merge({ sums, blocks }, part) {
    part.forEach(({ name, batches: added }, output) => {
      const { batches } = (sums[output] ??= { name, batches: [] });
      added.forEach(
        (own, i) =>
          (batches[(blocks + i) % BATCHES] = batches[(blocks + i) % BATCHES]?.map((sum, k) => sum + own[k]) ?? own),
      );
    });
    return { sums, blocks: blocks + (part[0]?.batches.length ?? 0) };
  },

  finish({ integrand, ranking }, _input, { sums }) {
    if (!ranking) return { result: [] };
    const { estimate } = methodOf(ranking.method, integrand);
    const size = ({ value }: InputRank): number => Math.abs(value) || 0;
    const rank = (batches: Float64Array[]): InputRank[] =>
      estimate(batches)
        .map((figures, i) => ({ input: ranking.inputs[i], ...figures }))
        .sort((a, b) => size(b) - size(a));
    return { result: sums.map(({ name, batches }) => ({ name, ranking: rank(batches) })) };
  },

  localField: (job) => job.localField,
};
