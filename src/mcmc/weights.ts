// Importance weights, from their logarithms.
import type { Address, Kernel } from "../kernel/kernel.js";
import { log } from "../numerics/elementary.js";
import { criticalValue, type Estimate } from "../statistics/estimate.js";
import { momentsOf } from "../statistics/moments.js";

interface WeightSummary {
  /** The logarithm of the mean weight: −Infinity if all are zero, and NaN if one is infinite or no number. */
  logMean: number;
  /** (Σw)² / Σw²: how many equal weights they are worth (Kong 1992). */
  effectiveSampleSize: number;
}

/** Writes the weights, scaled to a mean of 1, if `logMean` is finite. */
export function normaliseWeights(kernel: Kernel, logWeights: Address, weights: Address, count: number): WeightSummary {
  const { wasm } = kernel;
  const { highest } = momentsOf(kernel, logWeights, count);
  wasm.affineBlock(logWeights, weights, count, 1, highest === -Infinity ? 0 : -highest);
  wasm.expBlock(weights, weights, count);
  const { mean, squares } = momentsOf(kernel, weights, count);
  wasm.affineBlock(weights, weights, count, 1 / mean, 0);
  return { logMean: highest + log(mean), effectiveSampleSize: count / (1 + squares / (count * mean * mean)) };
}

/** The logarithm of the expected weight, from `count` independent ones. Its error is the mean's relative error. */
export function estimateLogMean(
  { logMean, effectiveSampleSize }: WeightSummary,
  count: number,
): Omit<Estimate, "warnings"> {
  const stdError = Math.sqrt(Math.max(0, count / effectiveSampleSize - 1) / (count - 1));
  const halfWidth = criticalValue(count - 1) * stdError;
  return { value: logMean, stdError, interval: [logMean - halfWidth, logMean + halfWidth] };
}
