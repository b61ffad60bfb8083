// R-hat and the effective sample size of one quantity, from the halves of its chains.
import { BLOCK } from "../kernel/blocks.js";
import { dot } from "../numerics/linalg/vectors.js";
import { mergeMoments, type Moments, NO_MOMENTS, summarize, varianceOf } from "../statistics/moments.js";

/** Vehtari et al. (2021): with fewer, the autocorrelations themselves are too uncertain. */
export const LEAST_EFFECTIVE_SIZE = 400;
/** A longer half of a chain is averaged down to this, which keeps the variance of its mean and bounds the work. */
const LONGEST_SERIES = 1024;

export function momentsOfAll(values: Float64Array): Moments {
  let moments = NO_MOMENTS;
  for (let at = 0; at < values.length; at += BLOCK) {
    moments = mergeMoments(moments, summarize(values.subarray(at, at + BLOCK)));
  }
  return moments;
}

/** The means, less `centre`, of `count` stretches whose lengths differ by one at most. */
export function batchMeans(values: Float64Array, count: number, centre: number): Float64Array {
  return new Float64Array(count).map((_, k) => {
    const [from, to] = [Math.floor((k * values.length) / count), Math.floor(((k + 1) * values.length) / count)];
    let sum = 0;
    for (let i = from; i < to; i++) sum += values[i] - centre;
    return sum / (to - from);
  });
}

/** The first and the last half of each chain. Comparing them shows a drift too. */
export function halvesOf(chains: readonly Float64Array[]): Float64Array[] {
  const length = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, length), chain.subarray(chain.length - length)]);
}

/** Takes the halves one at a time, and keeps a summary of bounded size. */
export class SplitChains {
  private readonly summaries: Moments[] = [];
  private readonly series: Float64Array[] = [];

  /** `draws` is the number in all the chains. */
  constructor(private readonly draws: number) {}

  add(half: Float64Array): this {
    const moments = momentsOfAll(half);
    this.summaries.push(moments);
    this.series.push(batchMeans(half, Math.min(half.length, LONGEST_SERIES), moments.mean));
    return this;
  }

  /** 1 if the quantity never changed, and Infinity if the halves are constant and differ. */
  get rHat(): number {
    const { within, pooled } = this.variances();
    return pooled > 0 ? Math.sqrt(pooled / within) : 1;
  }

  /** 0 if the quantity never changed. */
  get effectiveSampleSize(): number {
    const { between, pooled } = this.variances();
    return pooled > 0 ? Math.min(pooled / this.varianceOfMean(between), 4 * this.draws) : 0;
  }

  /** Gelman et al. (2013), section 11.4. */
  private variances(): { within: number; between: number; pooled: number } {
    const { summaries } = this;
    const [{ count }] = summaries;
    const within = summarize(summaries.map(varianceOf)).mean;
    const between = varianceOf(summarize(summaries.map(({ mean }) => mean)));
    return { within, between, pooled: (within * (count - 1)) / count + between };
  }

  /**
   * The variance of the mean of all halves, by Geyer's (1992) initial monotone sequence. The variance `between` their
   * means counts as covariance at every lag, so halves that disagree are worth few draws.
   */
  private varianceOfMean(between: number): number {
    const { series } = this;
    const [{ length }] = series;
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
}
