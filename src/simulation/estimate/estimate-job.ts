import type { Workload } from "../../engine/estimation.js";
import { defineEstimation } from "../../engine/estimation-job.js";
import { estimateHistogram, type Histogram, sumHistogram } from "../../engine/quantiles/histogram.js";
import { estimateTail, type QuantileEstimate, sumTail } from "../../engine/quantiles/tails.js";
import type { EstimandResult, EstimationResults, RunReport } from "../../engine/results.js";
import { askedOf, restoreEstimation, type StoredEstimation, storeEstimation } from "../../engine/stored.js";
import { inSequence } from "../../executors/in-sequence.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, LANES } from "../../kernel/rows.js";
import { square } from "../../numerics/elementary.js";
import type { PlainSeed } from "../../random/seed.js";
import { type Estimate, notFinite, ROUNDING, type Warning } from "../../statistics/estimate.js";
import { integrandOf } from "./integrand.js";
import { type EstimateJob, type OutputPilot, pilotDefinition } from "./pilot.js";

/** The mean of one output, and what else was asked of its law. */
export interface OutputSummary extends Estimate {
  quantiles?: QuantileEstimate[];
  histogram?: Histogram;
}

/** Its own `value`, `stdError`, `interval`, `quantiles`, `histogram` and `trace` are the first output's. Its `warnings` are those of all. */
export interface EstimateResult extends OutputSummary, RunReport {
  /** Each output by name. A lone one is called `value`. */
  outputs: Record<string, OutputSummary>;
  /** The samples that were run. */
  samples: number;
  /** With `proposals`: how many unweighted samples these are worth (Kong 1992). */
  effectiveSampleSize?: number;
  seed: PlainSeed;
}

type PilotedJob = EstimateJob & { pilots: OutputPilot[] };

/** After the user's outputs come, if there are proposals, the weight, its square, and its square times each output's size. */
function workloadOf({ integrand: spec, pilots }: PilotedJob): Workload {
  const { layout, evaluate } = integrandOf(spec);
  const { volume } = spec;
  return {
    layout,
    evaluate(kernel, draws, emit) {
      const { wasm } = kernel;
      const { count } = draws;
      const { outputs, controls, weights } = evaluate(kernel, draws);

      const sums: number[] = [];
      for (const [i, { tails, histogramEdges }] of pilots.entries()) {
        const ratios = weights ?? kernel.filled(LANES, 1);
        for (const tail of tails) sumTail(kernel, tail, outputs[i], ratios, count, sums);
        if (histogramEdges) sumHistogram(kernel, histogramEdges, outputs[i], ratios, count, sums);
      }

      function weigh(row: Address, centre: number): Address {
        if (volume !== 1 || centre !== 0) wasm.affineBlock(row, row, count, volume, -centre);
        if (weights !== undefined) wasm.multiplyBlock(row, weights, row, count);
        return row;
      }
      controls.forEach((row, i) => weigh(row, spec.controls[i].mean));
      outputs.forEach((row, i) => emit(i, weigh(row, volume * (pilots[i]?.centre ?? 0)), controls));
      if (weights !== undefined) {
        const squares = allocateRows(kernel);
        wasm.multiplyBlock(weights, weights, squares, count);
        emit(outputs.length, weights);
        emit(outputs.length + 1, squares);
        outputs.forEach((row, i) => {
          wasm.affineBlock(row, squares, count, -1, 0);
          wasm.extremeBlock(row, squares, squares, count, 1);
          wasm.multiplyBlock(squares, weights, squares, count);
          emit(outputs.length + 2 + i, squares);
        });
      }
      return sums.length > 0 ? Float64Array.from(sums) : undefined;
    },
  };
}

/** The weights' true mean is 1. Beyond this many standard errors from that, the largest have not been seen. */
const WIDEST_WEIGHT_MISS = 4;

/** Below this effective sample size, the weights' own standard error is too rough to tell. */
const FEWEST_EFFECTIVE = 100;

const UNEVEN_CELLS: Warning = {
  code: "dominant-sample",
  message: "A few weights dominate, so the chances are unreliable where the proposals seldom reach.",
};

function unsettledWeights(mean: number): Warning {
  const message = `The weights are uneven, with a mean of ${mean.toPrecision(3)}, so a few samples that were not drawn would dominate. Widen the proposals.`;
  return { code: "dominant-sample", message };
}

interface Weighting {
  mean: number;
  /** The effective sample size. */
  size: number;
  /** Whether larger weights than were drawn seem to hold part of the mean weight. */
  unsettled: boolean;
  /** What the weight that was not seen would add to an output, if the output is there as where the weights are largest. */
  missedIn(output: number): number;
}

function weighting({ integrand }: EstimateJob, result: EstimandResult): Weighting | undefined {
  if (Object.keys(integrand.proposals).length === 0) return undefined;
  const extra = (i: number): Estimate => result.estimate(integrand.outputs.length + i, "The likelihood ratio");
  const [{ value: mean, stdError }, { value: meanSquare }] = [extra(0), extra(1)];
  const size = meanSquare > 0 ? (result.samples * square(mean)) / meanSquare : 0;
  return {
    mean,
    size,
    unsettled:
      size < Math.min(FEWEST_EFFECTIVE, result.samples / 10) ||
      Math.abs(mean - 1) > WIDEST_WEIGHT_MISS * stdError + ROUNDING,
    missedIn: (output) => (Math.max(Math.abs(1 - mean), 2 * stdError) * extra(2 + output).value) / meanSquare,
  };
}

function resultOf(job: PilotedJob, results: EstimationResults): EstimateResult {
  const [result] = results.ofGroup(0);
  const weights = weighting(job, result);
  // Self-normalised: Σwf / Σw = centre + mean(w · (f − centre)) / mean(w). With the centre near the answer, the error
  // of that numerator is the delta method's.
  const divisor = job.selfNormalized && weights ? weights.mean : 1;
  if (divisor === 0) throw notFinite("The self-normalised weight");
  const restore = (output: number, x: number): number =>
    job.integrand.volume * (job.pilots[output]?.centre ?? 0) + x / divisor;

  let summed = 0;
  const nextMean = (): ReturnType<EstimationResults["summedMean"]> => results.summedMean(summed++);
  const outputs = job.integrand.outputs.map(({ name, field }, i): [string, OutputSummary] => {
    const { value, stdError, interval, warnings } = result.estimate(i, field);
    // A proposal for a rare event misses most of the weight by design, but only where the output is zero.
    if (weights?.unsettled && warnings.length === 0 && (job.selfNormalized || weights.missedIn(i) > stdError)) {
      warnings.push(unsettledWeights(weights.mean));
    }
    const { tails = [], histogramEdges } = job.pilots[i] ?? {};
    const summary: OutputSummary = {
      value: restore(i, value),
      stdError: stdError / divisor,
      interval: [restore(i, interval[0]), restore(i, interval[1])],
      warnings,
    };
    if (tails.length > 0) summary.quantiles = tails.map((tail) => estimateTail(tail, nextMean, weights !== undefined));
    if (histogramEdges) summary.histogram = estimateHistogram(histogramEdges, nextMean);
    if (weights?.unsettled) summary.histogram?.warnings.push({ ...UNEVEN_CELLS });
    return [name, summary];
  });

  const { trace, ...report } = result.report;
  return {
    ...outputs[0][1],
    warnings: outputs.flatMap(([name, { warnings }]) =>
      warnings.map(({ code, message }) => ({ code, message: outputs.length > 1 ? `${name}: ${message}` : message })),
    ),
    outputs: Object.fromEntries(outputs),
    samples: result.samples,
    ...(weights && { effectiveSampleSize: weights.size }),
    ...report,
    ...(trace && {
      trace: trace.map(({ samples, value, stdError }) => ({
        samples,
        value: restore(0, value),
        stdError: stdError / divisor,
      })),
    }),
    seed: job.streams.seed,
  };
}

const pilotThenRun = inSequence(
  pilotDefinition,
  (job, pilots): PilotedJob => ({ ...job, pilots }),
  defineEstimation("estimate", workloadOf, resultOf),
);

export const estimateDefinition: typeof pilotThenRun = {
  ...pilotThenRun,
  splitCut: ({ estimation, pilotSize, ...job }) => ({
    asked: { ...job, study: askedOf(estimation) },
    cut: { study: storeEstimation(estimation), surveySize: pilotSize },
  }),
  withCut: (job, { study, surveySize }: { study: StoredEstimation; surveySize: number }) => ({
    ...job,
    estimation: restoreEstimation(job.estimation, study),
    pilotSize: surveySize,
  }),
  // Until the end, a self-normalised mean is known only as a deviation from its centre.
  preview: (job, input, total) => (job.selfNormalized ? undefined : pilotThenRun.preview?.(job, input, total)),
};
