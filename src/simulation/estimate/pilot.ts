// A first look at the outputs, on a stream of its own, which says where to put the edges of quantiles and histograms.
import { pilotRunner } from "../../engine/blocks.js";
import { pilotStream, type EstimationJob } from "../../engine/estimation.js";
import { evenEdges } from "../../engine/quantiles/histogram.js";
import { planTail, type Tail } from "../../engine/quantiles/tails.js";
import type { JobDefinition } from "../../executors/job.js";
import { sum } from "../../numerics/basic.js";
import { streamOpener } from "../../random/job-streams.js";
import { notFinite } from "../../statistics/estimate.js";
import { integrandOf, type IntegrandSpec } from "./integrand.js";

export interface EstimateJob extends EstimationJob {
  integrand: IntegrandSpec;
  selfNormalized: boolean;
  levels: readonly number[];
  histogram?: { bins: number; range?: readonly number[] };
  /** 0 if the job needs no pilot. */
  pilotSize: number;
  /** The path of a field that holds a JavaScript function. */
  localField?: string;
}

/** What the pilot says of one output. */
export interface OutputPilot {
  /** Its self-normalised mean, or 0 if that is not wanted. */
  centre: number;
  tails: Tail[];
  histogramEdges?: Float64Array;
}

function pilotOf(
  job: EstimateJob,
  field: string,
  values: Float64Array,
  weights: Float64Array | undefined,
): OutputPilot {
  if (!values.every(Number.isFinite)) throw notFinite(field);
  const sorted = values.slice().sort();
  const ordered = new Float64Array(values.length).fill(1);
  let centre = 0;
  if (weights) {
    const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
    order.forEach((index, rank) => (ordered[rank] = weights[index]));
    const total = sum(ordered);
    if (job.selfNormalized && total > 0)
      centre = ordered.reduce((sum, weight, i) => sum + weight * sorted[i], 0) / total;
  }
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  // A bin leaves out its lower edge, so the range starts a little below the lowest value.
  const margin = (highest - lowest || Math.abs(lowest) || 1) / 1000;
  return {
    centre,
    tails: job.levels.map((level) => planTail(level, sorted, ordered)),
    histogramEdges: job.histogram && evenEdges(job.histogram.bins, job.histogram.range ?? [lowest - margin, highest]),
  };
}

function pilot(job: EstimateJob): OutputPilot[] {
  const { estimation, streams, pilotSize } = job;
  const { layout, evaluate } = integrandOf(job.integrand);
  const columns = job.integrand.outputs.map(() => new Float64Array(pilotSize));
  let ratios: Float64Array | undefined;
  let done = 0;
  pilotRunner(estimation, layout)(
    streamOpener(streams)(pilotStream(estimation.partition, 1)),
    pilotSize,
    (kernel, draws) => {
      const { outputs, weights } = evaluate(kernel, draws);
      outputs.forEach((row, i) => columns[i].set(kernel.view(row, draws.count), done));
      if (weights !== undefined) (ratios ??= new Float64Array(pilotSize)).set(kernel.view(weights, draws.count), done);
      done += draws.count;
    },
  );
  return columns.map((values, i) => pilotOf(job, job.integrand.outputs[i].field, values, ratios));
}

export const pilotDefinition: JobDefinition<EstimateJob, null, OutputPilot[], OutputPilot[], OutputPilot[]> = {
  name: "pilot",
  firstRound: ({ pilotSize, estimation }) => ({
    input: null,
    chunks: Math.sign(pilotSize),
    chunkCost: pilotSize * estimation.groups[0].cost,
  }),
  prepare: (job) => () => pilot(job),
  emptyTotal: () => [],
  merge: (_, pilots) => pilots,
  finish: (_job, _input, pilots) => ({ result: pilots }),
  localField: (job) => job.localField,
};
