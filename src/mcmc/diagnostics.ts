// How well chains have mixed, and the error of their mean.
import * as v from "valibot";
import { invalid } from "../errors.js";
import {
  criticalValue,
  type Estimate,
  largestShare,
  notFinite,
  sampleWarnings,
  type Warning,
} from "../statistics/estimate.js";
import { mergeMoments, type Moments, summarize, varianceOf } from "../statistics/moments.js";
import { listOf } from "../validation/fields.js";
import { copyNumbers, numbers } from "../validation/numbers.js";
import { parseOptions } from "../validation/parse.js";
import { batchMeans, halvesOf, LEAST_EFFECTIVE_SIZE, momentsOfAll, SplitChains } from "./mixing.js";
import { FEWEST_DRAWS, MAX_CHAINS, quantilesField } from "./options.js";
import { type ChainQuantile, quantilesOf } from "./quantiles.js";
import { lookUp, Ranks } from "./ranks.js";

/** The mean of one quantity over all chains. Its error comes from batch means. */
export interface ChainEstimate extends Estimate {
  /** The standard deviation of the draws. */
  sd: number;
  /**
   * Split R-hat of the draws' ranks, or of their distances from the median if that is greater: near 1 if the halves of
   * all chains agree in location and in spread. Infinity if they are constant and differ.
   */
  rHat: number;
  /** How many independent draws would give as good a mean. This and the next two are 0 if the quantity never changed. */
  effectiveSampleSize: number;
  /** The same for the mean of the ranks' normal scores, which exists however heavy the tails are. */
  bulkEffectiveSampleSize: number;
  /** The same for the 5% or the 95% quantile, whichever is smaller. */
  tailEffectiveSampleSize: number;
  /** One for each level that was asked for. */
  quantiles?: ChainQuantile[];
}

// The threshold of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
const HIGHEST_R_HAT = 1.01;
/** Few long batches, so that at the least effective size each still spans a dozen independent draws. */
const BATCHES = 32;
/** One of 32 normal batches holds more of their variance than this about once in 5,000 runs. */
const DOMINANT_SHARE = 0.5;

type Mixing = Pick<ChainEstimate, "rHat" | "effectiveSampleSize" | `${"bulk" | "tail"}EffectiveSampleSize`>;

function mixingOf(halves: readonly Float64Array[], draws: number): Mixing {
  const ranks = new Ranks(halves);
  const tables = [ranks.bulk, ranks.folded, ...ranks.tails];
  const [plain, ...ranked] = [undefined, ...tables].map(() => new SplitChains(draws));
  const scores = new Float64Array(halves[0].length);
  for (const half of halves) {
    plain.add(half);
    const positions = ranks.positionsOf(half);
    tables.forEach((table, i) => ranked[i].add(lookUp(table, positions, scores)));
  }
  const [bulk, folded, ...tails] = ranked;
  const bulkSize = bulk.effectiveSampleSize;
  return {
    rHat: Math.max(bulk.rHat, folded.rHat),
    effectiveSampleSize: plain.effectiveSampleSize,
    bulkEffectiveSampleSize: bulkSize,
    // With few distinct values, a tail's indicator may be 1 throughout.
    tailEffectiveSampleSize: Math.min(...tails.map((tail) => tail.effectiveSampleSize || bulkSize)),
  };
}

function mixingWarnings(name: string, { rHat, ...sizes }: Mixing): Warning[] {
  const warnings: Warning[] = [];
  if (rHat > HIGHEST_R_HAT) {
    const message = `The chains disagree on ${name}: R-hat is ${rHat.toFixed(3)}, above ${HIGHEST_R_HAT}. Run them longer, or use tempering if the target has several modes.`;
    warnings.push({ code: "chains-disagree", message });
  }
  const least = Math.min(...Object.values(sizes));
  if (least < LEAST_EFFECTIVE_SIZE) {
    const place =
      least === sizes.effectiveSampleSize
        ? ""
        : least === sizes.bulkEffectiveSampleSize
          ? " in the bulk"
          : " in the tails";
    const message = `The draws of ${name} are worth ${Math.floor(least)} independent ones${place}, and its error is unreliable below ${LEAST_EFFECTIVE_SIZE}. Run the chains longer.`;
    warnings.push({ code: "few-effective-samples", message });
  }
  return warnings;
}

/** A rare event comes in runs, so one visit to it can hold most of the variance though no single draw does. */
function batchWarnings(name: string, batches: Moments): Warning[] {
  const share = largestShare(batches);
  if (!(share > DOMINANT_SHARE)) return [];
  const message = `One stretch of a chain holds ${Math.round(100 * share)}% of the variance of ${name}, so its error is unreliable. Run the chains longer.`;
  return [{ code: "dominant-sample", message }];
}

/** `chains` have the same length. Messages call the quantity `name`. `levels` are those of its quantiles. */
export function estimateFromChains(
  chains: readonly Float64Array[],
  name: string,
  levels?: readonly number[],
): ChainEstimate {
  const all = chains.map(momentsOfAll).reduce(mergeMoments);
  const { mean: value } = all;
  if (!Number.isFinite(value + all.squares)) throw notFinite(name);
  const mixing = mixingOf(halvesOf(chains), all.count);
  const quantiles = levels && quantilesOf(chains, levels, name);
  const perChain = Math.ceil(BATCHES / chains.length);
  const batches = summarize(chains.flatMap((chain) => [...batchMeans(chain, perChain, value)]));
  const stdError = Math.sqrt(varianceOf(batches) / batches.count);
  const halfWidth = criticalValue(batches.count - 1) * stdError;
  const ofDraws = sampleWarnings(all);
  return {
    value,
    stdError,
    interval: [value - halfWidth, value + halfWidth],
    sd: Math.sqrt(varianceOf(all)),
    ...mixing,
    ...(quantiles && { quantiles }),
    warnings: [
      ...mixingWarnings(name, mixing),
      ...(ofDraws.length > 0 ? ofDraws : batchWarnings(name, batches)),
      ...(quantiles ?? []).flatMap(({ warnings }) => warnings),
    ],
  };
}

const schema = v.strictObject({
  /** One quantity's values along each of 1 to 256 chains, after their burn-in. All have the same length, at least 32. */
  chains: listOf(numbers(), MAX_CHAINS),
  /** Up to 20 levels, each above 0 and below 1, whose quantiles are wanted. */
  quantiles: quantilesField,
});

export type DiagnoseOptions = v.InferInput<typeof schema>;

/** The mean, its error, R-hat and the effective sample sizes of chains that you ran yourself. */
export function diagnoseChains(options: DiagnoseOptions): ChainEstimate {
  const { chains, quantiles } = parseOptions(schema, options);
  const { length } = chains[0];
  if (length < FEWEST_DRAWS) throw invalid("chains[0].length", length, `at least ${FEWEST_DRAWS}`);
  const copies = chains.map((chain, k) => {
    if (chain.length !== length) throw invalid(`chains[${k}].length`, chain.length, `${length}, as for the first`);
    return copyNumbers(chain, `chains[${k}]`, { min: -1e140, max: 1e140 });
  });
  return estimateFromChains(copies, "the quantity", quantiles);
}
