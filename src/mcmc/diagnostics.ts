// How well chains have mixed, and the error of their mean.
import * as v from "valibot";
import { invalid } from "../errors.js";
import { BLOCK } from "../kernel/blocks.js";
import { dot } from "../numerics/linalg/vectors.js";
import { criticalValue, type Estimate, notFinite, sampleWarnings, type Warning } from "../statistics/estimate.js";
import { mergeMoments, type Moments, NO_MOMENTS, summarize, varianceOf } from "../statistics/moments.js";
import { listOf } from "../validation/fields.js";
import { copyNumbers, numbers } from "../validation/numbers.js";
import { parseOptions } from "../validation/parse.js";
import { FEWEST_DRAWS, MAX_CHAINS } from "./options.js";

/** The mean of one quantity over all chains. Its error comes from batch means. */
export interface ChainEstimate extends Estimate {
  /** The standard deviation of the draws. */
  sd: number;
  /** Split R-hat: near 1 if the halves of all chains agree. Infinity if they are constant and differ. */
  rHat: number;
  /** How many independent draws would give as good a mean. 0 if the quantity never changed. */
  effectiveSampleSize: number;
}

// The thresholds of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
const HIGHEST_R_HAT = 1.01;
const LEAST_EFFECTIVE_SIZE = 400;
/** Few long batches, so that at the least effective size each still spans a dozen independent draws. */
const BATCHES = 32;
/** One of 32 normal batches holds more of their variance than this about once in 5,000 runs. */
const DOMINANT_SHARE = 0.5;
/** A longer half of a chain is averaged down to this, which keeps the variance of its mean and bounds the work. */
const LONGEST_SERIES = 1024;

function momentsOfAll(values: Float64Array): Moments {
  let moments = NO_MOMENTS;
  for (let at = 0; at < values.length; at += BLOCK) {
    moments = mergeMoments(moments, summarize(values.subarray(at, at + BLOCK)));
  }
  return moments;
}

/** The means, less `centre`, of `count` stretches whose lengths differ by one at most. */
function batchMeans(values: Float64Array, count: number, centre: number): Float64Array {
  return new Float64Array(count).map((_, k) => {
    const [from, to] = [Math.floor((k * values.length) / count), Math.floor(((k + 1) * values.length) / count)];
    let sum = 0;
    for (let i = from; i < to; i++) sum += values[i] - centre;
    return sum / (to - from);
  });
}

/**
 * The variance of the mean of all halves, by Geyer's (1992) initial monotone sequence. The variance `between` their
 * means counts as covariance at every lag, so halves that disagree are worth few draws.
 */
function varianceOfMean(halves: Float64Array[], means: number[], between: number): number {
  const length = Math.min(halves[0].length, LONGEST_SERIES);
  const series = halves.map((half, k) => batchMeans(half, length, means[k]));
  const size = length * series.length;
  const covariance = (lag: number): number =>
    between + series.reduce((sum, x) => sum + dot(x.subarray(lag), x), 0) / size;
  const variance = covariance(0);
  let total = -variance;
  let pair = Infinity;
  for (let lag = 0; lag + 1 < length; lag += 2) {
    pair = Math.min(pair, covariance(lag) + covariance(lag + 1));
    if (pair <= 0) break;
    total += 2 * pair;
  }
  // Negative correlation can make the sum as small as its own noise.
  return Math.max(total, variance / 4) / size;
}

function mixingWarnings(name: string, rHat: number, effectiveSampleSize: number): Warning[] {
  const warnings: Warning[] = [];
  if (rHat > HIGHEST_R_HAT) {
    const message = `The chains disagree on ${name}: split R-hat is ${rHat.toFixed(3)}, above ${HIGHEST_R_HAT}. Run them longer, or use tempering if the target has several modes.`;
    warnings.push({ code: "chains-disagree", message });
  }
  if (effectiveSampleSize < LEAST_EFFECTIVE_SIZE) {
    const message = `The draws of ${name} are worth ${Math.floor(effectiveSampleSize)} independent ones, and its error is unreliable below ${LEAST_EFFECTIVE_SIZE}. Run the chains longer.`;
    warnings.push({ code: "few-effective-samples", message });
  }
  return warnings;
}

/** A rare event comes in runs, so one visit to it can hold most of the variance though no single draw does. */
function batchWarnings(name: string, { mean, squares, lowest, highest }: Moments): Warning[] {
  const furthest = Math.max(highest - mean, mean - lowest);
  const share = (furthest * furthest) / squares;
  if (!(share > DOMINANT_SHARE)) return [];
  const message = `One stretch of a chain holds ${Math.round(100 * share)}% of the variance of ${name}, so its error is unreliable. Run the chains longer.`;
  return [{ code: "dominant-sample", message }];
}

/** `chains` have the same length. Messages call the quantity `name`. */
export function estimateFromChains(chains: readonly Float64Array[], name: string): ChainEstimate {
  const all = chains.map(momentsOfAll).reduce(mergeMoments);
  const { mean: value } = all;
  if (!Number.isFinite(value + all.squares)) throw notFinite(name);
  const length = chains[0].length >> 1;
  const halves = chains.flatMap((chain) => [chain.subarray(0, length), chain.subarray(chain.length - length)]);
  const summaries = halves.map(momentsOfAll);
  const means = summaries.map(({ mean }) => mean);
  const within = summarize(summaries.map(varianceOf)).mean;
  const between = varianceOf(summarize(means));
  // Gelman et al. (2013), section 11.4.
  const pooled = (within * (length - 1)) / length + between;
  const rHat = pooled > 0 ? Math.sqrt(pooled / within) : 1;
  const effectiveSampleSize = pooled > 0 ? Math.min(pooled / varianceOfMean(halves, means, between), 4 * all.count) : 0;

  const perChain = Math.ceil(BATCHES / chains.length);
  const batches = summarize(chains.flatMap((chain) => [...batchMeans(chain, perChain, value)]));
  const stdError = Math.sqrt(varianceOf(batches) / batches.count);
  const halfWidth = criticalValue(batches.count - 1) * stdError;
  const doubts = sampleWarnings(all);
  return {
    value,
    stdError,
    interval: [value - halfWidth, value + halfWidth],
    sd: Math.sqrt(varianceOf(all)),
    rHat,
    effectiveSampleSize,
    warnings: [
      ...mixingWarnings(name, rHat, effectiveSampleSize),
      ...(doubts.length > 0 ? doubts : batchWarnings(name, batches)),
    ],
  };
}

const schema = v.strictObject({
  /** One quantity's values along each of 1 to 256 chains, after their burn-in. All have the same length, at least 32. */
  chains: listOf(numbers(), MAX_CHAINS),
});

export type DiagnoseOptions = v.InferInput<typeof schema>;

/** The mean, its error, split R-hat and the effective sample size of chains that you ran yourself. */
export function diagnoseChains(options: DiagnoseOptions): ChainEstimate {
  const { chains } = parseOptions(schema, options);
  const { length } = chains[0];
  if (length < FEWEST_DRAWS) throw invalid("chains[0].length", length, `at least ${FEWEST_DRAWS}`);
  const copies = chains.map((chain, k) => {
    if (chain.length !== length) throw invalid(`chains[${k}].length`, chain.length, `${length}, as for the first`);
    return copyNumbers(chain, `chains[${k}]`, { min: -1e140, max: 1e140 });
  });
  return estimateFromChains(copies, "the quantity");
}
