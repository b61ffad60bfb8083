import { pilotRunner, segmentRunner, streamKeeper } from "../../engine/blocks.js";
import { pilotStream, replicationStream, type SamplingPlan } from "../../engine/estimation.js";
import { sweepDiagonal } from "../../engine/jumps.js";
import { defineOutputs, type OutputsJob } from "../../engine/outputs/outputs-job.js";
import type { OutputsResult } from "../../engine/outputs/results.js";
import type { OutputSource } from "../../engine/outputs/source.js";
import { inSequence, type SequenceInput } from "../../executors/in-sequence.js";
import type { JobDefinition } from "../../executors/job.js";
import { streamOpener, type StreamPlan } from "../../random/job-streams.js";
import type { Rng } from "../../random/rng.js";
import type { PlainSeed } from "../../random/seed.js";
import type { OutputSummary } from "../../statistics/summary.js";
import { integrandOf, type IntegrandSpec } from "./integrand.js";
import type { InputRank } from "./ranking/method.js";
import { rankingDefinition, type RankingPlan, type Rankings } from "./ranking/ranking-job.js";

export interface EstimateJob extends OutputsJob {
  streams: StreamPlan;
  design: SamplingPlan;
  integrand: IntegrandSpec;
  ranking?: RankingPlan;
  /** The path of a field that holds a JavaScript function. */
  localField?: string;
}

/** The mean of one output of `estimate`, and what else was asked of it. */
export interface RankedOutput extends OutputSummary {
  /** With `rankInputs`: the inputs, from the one that matters most. A conditional output has no Sobol' indices. */
  ranking?: InputRank[];
}

export interface EstimateResult extends OutputsResult<string, RankedOutput>, RankedOutput {
  /** The samples that were run. */
  samples: number;
  seed: PlainSeed;
}

const PILOTS = { controls: 0, grids: 1 };

function openSource({ streams, design, integrand }: EstimateJob): OutputSource {
  const { layout, evaluate } = integrandOf(integrand);
  const run = segmentRunner(design, layout);
  const open = streamOpener(streams);
  const reopen = streamKeeper(open);
  return {
    run(segment, visit) {
      const replicationRng = (): Rng => reopen(replicationStream(design.partition, segment.replication));
      run(segment, { rng: open(segment.index), replicationRng }, (kernel, draws) =>
        visit(kernel, evaluate(kernel, draws)),
      );
    },
    sweep: (visit) => sweepDiagonal(design, layout, open(0), (kernel, draws) => visit(kernel, evaluate(kernel, draws))),
    runPilot({ count }, visit, purpose) {
      const rng = open(pilotStream(design.partition, PILOTS[purpose]));
      pilotRunner(design, layout)(rng, count, (kernel, draws) => visit(kernel, evaluate(kernel, draws)));
    },
  };
}

type RankedJob = EstimateJob & { rankings: Rankings };

function resultOf(
  { streams, ranking, rankings }: RankedJob,
  statistics: OutputsResult,
  samples: number,
): EstimateResult {
  const result: EstimateResult = { ...statistics, samples, seed: streams.seed };
  if (!ranking) return result;
  for (const [name, output] of Object.entries(result.outputs))
    output.ranking = rankings.find((each) => each.name === name)?.ranking ?? [];
  return { ...result, ranking: Object.values(result.outputs).at(0)?.ranking ?? [] };
}

export const estimateDefinition = inSequence(
  rankingDefinition,
  (job, rankings): RankedJob => ({ rankings, ...(job as EstimateJob) }),
  defineOutputs({ name: "estimate", open: openSource, resultOf }),
) as JobDefinition<EstimateJob, SequenceInput<Rankings>, unknown, unknown, EstimateResult>;
