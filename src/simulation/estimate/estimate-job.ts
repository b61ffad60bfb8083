import { pilotRunner, segmentRunner, streamKeeper } from "../../engine/blocks.js";
import { pilotStream, replicationStream, type SamplingPlan } from "../../engine/estimation.js";
import { defineOutputs, type OutputsDefinition, type OutputsJob } from "../../engine/outputs/outputs-job.js";
import type { OutputsResult } from "../../engine/outputs/results.js";
import type { OutputSource } from "../../engine/outputs/source.js";
import { streamOpener, type StreamPlan } from "../../random/job-streams.js";
import type { Rng } from "../../random/rng.js";
import type { PlainSeed } from "../../random/seed.js";
import { integrandOf, type IntegrandSpec } from "./integrand.js";

export interface EstimateJob extends OutputsJob {
  streams: StreamPlan;
  design: SamplingPlan;
  integrand: IntegrandSpec;
  /** The path of a field that holds a JavaScript function. */
  localField?: string;
}

export interface EstimateResult extends OutputsResult {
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
    runPilot({ count }, visit, purpose) {
      const rng = open(pilotStream(design.partition, PILOTS[purpose]));
      pilotRunner(design, layout)(rng, count, (kernel, draws) => visit(kernel, evaluate(kernel, draws)));
    },
  };
}

export const estimateDefinition: OutputsDefinition<EstimateJob, EstimateResult> = {
  ...defineOutputs({
    name: "estimate",
    open: openSource,
    resultOf: ({ streams }, outputs, samples) => ({ ...outputs, samples, seed: streams.seed }),
  }),
  localField: (job) => job.localField,
};
