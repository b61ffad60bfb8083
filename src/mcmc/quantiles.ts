// Posterior quantiles, with errors from the chain of indicators of being below them (Vehtari et al. 2021, section 4.4).
import { clamp } from "../numerics/basic.js";
import { criticalValue, type Estimate, type Warning } from "../statistics/estimate.js";
import { halvesOf, LEAST_EFFECTIVE_SIZE, SplitChains } from "./mixing.js";

/** The interval rests on a normal approximation, which needs this many effective draws beyond the quantile. */
const FEWEST_IN_TAIL = 10;

/** The value that a share `level` of the distribution lies below, with its Monte Carlo error. */
export interface ChainQuantile extends Estimate {
  level: number;
}

function quantileWarnings(subject: string, level: number, effectiveSize: number, width: number): Warning[] {
  if (width === 0) {
    const message = `The whole interval of ${subject} is one value, so its error is unknown rather than zero.`;
    return [{ code: "replications-agree", message }];
  }
  const needed = Math.ceil(Math.max(LEAST_EFFECTIVE_SIZE, FEWEST_IN_TAIL / Math.min(level, 1 - level)));
  if (effectiveSize >= needed) return [];
  const message = `For ${subject} the draws are worth ${Math.floor(effectiveSize)} independent ones, and its error is unreliable below ${needed}. Run the chains longer.`;
  return [{ code: "few-effective-samples", message }];
}

/** `chains` have the same length. Messages call the quantity `name`. */
export function quantilesOf(chains: readonly Float64Array[], levels: readonly number[], name: string): ChainQuantile[] {
  const sorted = new Float64Array(chains.length * chains[0].length);
  chains.forEach((chain, k) => sorted.set(chain, k * chain.length));
  const { length } = sorted.sort();
  const quantileAt = (level: number): number => sorted[clamp(Math.ceil(level * length) - 1, [0, length - 1])];
  return levels.map((level) => {
    const value = quantileAt(level);
    // Every draw is at most the largest, so there the indicator is of being below it.
    const isBelow = value < sorted[length - 1] ? (x: number) => Number(x <= value) : (x: number) => Number(x < value);
    const indicators = new SplitChains(length);
    for (const half of halvesOf(chains)) indicators.add(half.map(isBelow));
    const { effectiveSampleSize } = indicators;
    const critical = criticalValue(Infinity);
    const margin = critical * Math.sqrt((level * (1 - level)) / effectiveSampleSize);
    const [low, high] = [quantileAt(level - margin), quantileAt(level + margin)];
    const warnings = quantileWarnings(`the ${level} quantile of ${name}`, level, effectiveSampleSize, high - low);
    return { level, value, stdError: (high - low) / (2 * critical), interval: [low, high], warnings };
  });
}
