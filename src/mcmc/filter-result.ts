// Pools independent runs of a particle filter.
//
// One run's filtered mean has a bias of order 1/particles, which a plain average of runs keeps. But its likelihood is
// unbiased, and so is the product of the two (Del Moral 2004). Weighting each run by its likelihood so far therefore
// leaves a bias of order 1/(particles · runs), which is small beside the standard error.
import { withKernel } from "../kernel/kernel.js";
import { sum } from "../numerics/basic.js";
import { exp, square } from "../numerics/elementary.js";
import { dot } from "../numerics/linalg/vectors.js";
import type { Estimate, Warning } from "../statistics/estimate.js";
import { summarize, varianceOf } from "../statistics/moments.js";
import { estimateLogMean, normaliseWeights } from "./weights.js";

const LEAST_EFFECTIVE_SIZE = 30;
/** Likelihoods whose logarithms have a greater standard deviation are too skewed for a few to give their mean. */
const WIDEST_SPREAD = 1;

/** A hidden variable at each time, given the observations up to that time. */
export interface FilteredState {
  means: Float64Array;
  /** The Monte Carlo error of each mean. */
  stdErrors: Float64Array;
  /** The spread of the variable about its mean. */
  sds: Float64Array;
}

export interface ParticleFilterResult {
  states: Record<string, FilteredState>;
  /** The log-density of all the observations. */
  logLikelihood: Omit<Estimate, "warnings">;
  /** How many equal particles one replication's were worth at each time, on average. */
  effectiveSampleSizes: Float64Array;
  warnings: Warning[];
}

/** What one replication finds at each time. The means and variances have a series for each hidden variable. */
export interface FilterRun {
  means: Float64Array[];
  variances: Float64Array[];
  effectiveSampleSizes: Float64Array;
  /** Of the observations up to each time. */
  logLikelihoods: Float64Array;
}

/** The weighted mean of the runs' means, its jackknife standard error, and the standard deviation of their mixture. */
function pooled(weights: number[], means: number[], variances: number[]): [mean: number, error: number, sd: number] {
  const total = sum(weights);
  // Measured from one run, so that runs that agree give their own value and no error.
  const offsets = means.map((each) => each - means[0]);
  const shift = dot(weights, offsets) / total;
  const leftOut = weights.map((weight, r) => (weight * (offsets[r] - shift)) / (total - weight));
  const squares = variances.map((variance, r) => variance + square(offsets[r] - shift));
  const stdError = Math.sqrt(summarize(leftOut).squares * (1 - 1 / weights.length));
  return [means[0] + shift, stdError, Math.sqrt(dot(weights, squares) / total)];
}

function filterWarnings(effectiveSampleSizes: Float64Array, spreads: Float64Array): Warning[] {
  const warnings: Warning[] = [];
  const collapse = effectiveSampleSizes.findIndex((size) => size < LEAST_EFFECTIVE_SIZE);
  if (collapse >= 0) {
    const message = `At t = ${collapse} the particles were worth ${Math.floor(effectiveSampleSizes[collapse])}, so the results from there on may be biased. Use more particles, or check that observation.`;
    warnings.push({ code: "few-effective-samples", message });
  }
  const first = spreads.findIndex((spread) => spread > WIDEST_SPREAD);
  if (first >= 0) {
    const message = `The replications' log-likelihoods have a standard deviation above ${WIDEST_SPREAD} at t = ${first}, and of ${spreads.at(-1)!.toPrecision(2)} at the end. The error of logLikelihood is then unreliable, and the means keep a bias of order 1/particles that their errors leave out. Use more particles.`;
    warnings.push({ code: "dominant-sample", message });
  }
  return warnings;
}

/** The result of at least two runs, whose hidden variables have these `names`. */
export function poolRuns(runs: readonly FilterRun[], names: readonly string[]): ParticleFilterResult {
  const { length } = runs[0].logLikelihoods;
  const series = (): Float64Array => new Float64Array(length);
  const states = names.map(() => ({ means: series(), stdErrors: series(), sds: series() }));
  const [effectiveSampleSizes, spreads] = [series(), series()];
  for (let t = 0; t < length; t++) {
    const across = (of: (run: FilterRun) => Float64Array): number[] => runs.map((run) => of(run)[t]);
    const logs = across((run) => run.logLikelihoods);
    const moments = summarize(logs);
    spreads[t] = Math.sqrt(varianceOf(moments));
    // Weights that are too uneven would add more noise than they remove bias.
    const weights = logs.map((each) => (spreads[t] > WIDEST_SPREAD ? 1 : exp(each - moments.highest)));
    states.forEach((state, i) => {
      const [means, variances] = [across((run) => run.means[i]), across((run) => run.variances[i])];
      [state.means[t], state.stdErrors[t], state.sds[t]] = pooled(weights, means, variances);
    });
    effectiveSampleSizes[t] = summarize(across((run) => run.effectiveSampleSizes)).mean;
  }
  const likelihood = withKernel((kernel) => {
    const logs = kernel.copyIn(runs.map((run) => run.logLikelihoods[length - 1]));
    return normaliseWeights(kernel, logs, logs, runs.length);
  });
  return {
    states: Object.fromEntries(names.map((name, i) => [name, states[i]])),
    logLikelihood: estimateLogMean(likelihood, runs.length),
    effectiveSampleSizes,
    warnings: filterWarnings(effectiveSampleSizes, spreads),
  };
}
