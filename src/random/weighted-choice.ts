// Indexes in proportion to their weights, for one call. `discrete` keeps a table for many.
import { invalid } from "../errors.js";
import { log } from "../numerics/elementary.js";
import { countUpTo } from "../numerics/sorted.js";
import type { Numbers } from "../validation/fields.js";
import { checkLength, checkWeights } from "../validation/weights.js";
import { type Rng, uniformOf } from "./rng.js";

/** Inversion. The weights are scaled so that their sums neither overflow nor lose digits as subnormals. */
function withReplacement(rng: Rng, weights: Numbers, size: number): number[] {
  let largest = 0;
  for (let i = 0; i < weights.length; i++) largest = Math.max(largest, weights[i]);
  const ends: number[] = [];
  let total = 0;
  for (let i = 0; i < weights.length; i++) ends.push((total += weights[i] / largest));
  const indexes: number[] = [];
  while (indexes.length < size) indexes.push(countUpTo(ends, uniformOf(rng) * total));
  return indexes;
}

/**
 * Each index waits an exponential time at the rate of its weight, and the first to arrive are chosen (Efraimidis and
 * Spirakis 2006). The times are kept as logarithms, which no ratio of weights can overflow.
 */
function withoutReplacement(rng: Rng, weights: Numbers, size: number): number[] {
  const logTimes = Float64Array.from(weights, (weight) => log(-log(uniformOf(rng))) - log(weight));
  const last = logTimes.slice().sort()[size - 1];
  const indexes: number[] = [];
  logTimes.forEach((logTime, index) => logTime <= last && indexes.push(index));
  return indexes.sort((i, j) => logTimes[i] - logTimes[j]).slice(0, size);
}

/** `size` indexes below `length`, in the order drawn. One whose weight is 0 is never chosen. */
export function weightedIndexes(rng: Rng, weights: Numbers, length: number, size: number, replace: boolean): number[] {
  checkLength(weights, "weights", length, "the number of items");
  const positive = checkWeights(weights, "weights");
  if (replace) return withReplacement(rng, weights, size);
  if (size <= positive) return withoutReplacement(rng, weights, size);
  throw invalid("size", size, `at most ${positive}, the number of positive weights, when replace is false`);
}
