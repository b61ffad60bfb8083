// Correlation within a stream, and between streams.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { listOf, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { checkValues, chiSquaredResult, type TestResult } from "./test-result.js";

export const MOST_STREAMS = 64;
const LEAST_VALUES = 20;

const schema = v.strictObject({
  /** Up to 256 different lags, each at most half the number of values. Default: 1 to 10. */
  lags: v.optional(listOf(whole({ min: 1 }), 256), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
});

/** The lags of `autocorrelationTest`. */
export type AutocorrelationTestOptions = v.InferInput<typeof schema>;

/** A test, and the correlations that it sums up. */
export interface CorrelationResult extends TestResult {
  correlations: number[];
}

/** The values less their mean, scaled so that their squares sum to 1. A constant counts as perfectly correlated. */
function standardised(values: ArrayLike<number>): Float64Array {
  const copy = Float64Array.from(values);
  const largest = copy.reduce((most, x) => Math.max(most, Math.abs(x)), Number.MIN_VALUE);
  const mean = copy.reduce((sum, x) => sum + x / largest, 0) / copy.length;
  const centred = copy.map((x) => x / largest - mean);
  const norm = Math.sqrt(laggedProduct(centred, centred, 0));
  return centred.map((x) => (norm > 0 ? x / norm : 1 / Math.sqrt(copy.length)));
}

function laggedProduct(first: Float64Array, second: Float64Array, lag: number): number {
  let sum = 0;
  for (let i = lag; i < second.length; i++) sum += first[i - lag] * second[i];
  return sum;
}

/** Whether the values are uncorrelated at each of some lags, by the statistic of Ljung and Box (1978). */
export function autocorrelationTest(
  values: ArrayLike<number>,
  options: AutocorrelationTestOptions = {},
): CorrelationResult {
  const { lags } = parseOptions(schema, options);
  if (new Set(lags).size < lags.length) throw invalid("lags", lags, "all different");
  checkValues(values, Math.max(LEAST_VALUES, 2 * Math.max(...lags)));
  const scores = standardised(values);
  const n = scores.length;
  const correlations = lags.map((lag) => laggedProduct(scores, scores, lag));
  const statistic = correlations.reduce((sum, r, i) => sum + (n * (n + 2) * r * r) / (n - lags[i]), 0);
  return { ...chiSquaredResult(statistic, lags.length), correlations };
}

/** Whether 2 to 64 lists of equal length are uncorrelated. The pairs come in the order (1, 0), (2, 0), (2, 1), …. */
export function crossCorrelationTest(streams: readonly ArrayLike<number>[]): CorrelationResult {
  if (!Array.isArray(streams) || streams.length < 2 || streams.length > MOST_STREAMS) {
    throw invalid("streams", streams, `a list of 2 to ${MOST_STREAMS} arrays`);
  }
  const scores = Array.from(streams, (values: ArrayLike<number>, i) => {
    checkValues(values, LEAST_VALUES, `streams[${i}]`);
    if (values.length === streams[0].length) return standardised(values);
    throw invalid(`streams[${i}].length`, values.length, `${streams[0].length}, the length of the first`);
  });
  const correlations = scores.flatMap((stream, i) =>
    scores.slice(0, i).map((other) => laggedProduct(other, stream, 0)),
  );
  const statistic = correlations.reduce((sum, r) => sum + (streams[0].length - 1) * r * r, 0);
  return { ...chiSquaredResult(statistic, correlations.length), correlations };
}
