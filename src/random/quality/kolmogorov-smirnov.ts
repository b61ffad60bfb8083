import { exp, log, log1p } from "../../numerics/elementary.js";
import { logGamma } from "../../numerics/log-gamma.js";
import { parseOptions } from "../../validation/parse.js";
import { type FitTestOptions, fitSchema, toUniforms } from "./fit.js";
import type { TestResult } from "./test-result.js";

/** Up to this many values the exact distribution is used. */
const MOST_EXACT = 1000;
/** Beyond this n·d², the chance of straying that far on both sides is below 10^−10 of the chance on one. */
const ONE_SIDED_FROM = 4;
/** 1 / 25! is negligible. */
const BAND = 25;

/** P(D < d) as an entry of the nth power of Durbin's matrix (Marsaglia, Tsang and Wang 2003), applied to a vector. */
function exactLower(n: number, d: number): number {
  const k = Math.floor(n * d) + 1;
  const size = 2 * k - 1;
  const h = k - n * d;
  const [inverseFactorials, powers] = [[1], [1]];
  for (let i = 1; i <= size; i++) {
    inverseFactorials.push(inverseFactorials[i - 1] / i);
    powers.push(powers[i - 1] * h);
  }
  const corner = h > 0.5 ? exp(size * log(2 * h - 1)) : 0;
  const entry = (row: number, column: number): number => {
    const [isFirst, isLast] = [column === 0, row === size - 1];
    const reach = row - column + 1;
    return (
      (1 - (Number(isFirst) + Number(isLast)) * powers[reach] + (isFirst && isLast ? corner : 0)) *
      inverseFactorials[reach]
    );
  };
  let vector = new Float64Array(size).fill(1, k - 1, k);
  // The factor n! / nⁿ is spread over the steps, which keeps the entries between e^−(n/e) and e^(n/e).
  for (let step = 1; step <= n; step++) {
    const previous = vector;
    vector = previous.map((_, row) => {
      let sum = 0;
      for (let column = Math.max(0, row - BAND); column <= row + 1 && column < size; column++) {
        sum += entry(row, column) * previous[column];
      }
      return (sum * step) / n;
    });
  }
  return vector[k - 1];
}

/** P(D⁺ ≥ d) (Birnbaum and Tingey 1951). */
function oneSidedUpper(n: number, d: number): number {
  let sum = 0;
  for (let j = 0; d + j / n < 1; j++) {
    const logChoices = logGamma(n + 1) - logGamma(j + 1) - logGamma(n - j + 1);
    sum += exp(logChoices + (n - j) * log1p(-(d + j / n)) + (j - 1) * log(d + j / n));
  }
  return d * sum;
}

/** Kolmogorov's limit, at an argument corrected for the size of the sample (Vrbik 2018). */
function limitUpper(n: number, d: number): number {
  const root = Math.sqrt(n);
  const x = root * d + 1 / (6 * root) + (root * d - 1) / (4 * n);
  // The series is slow below here, where its sum is 1 to twelve places.
  if (x < 0.2) return 1;
  let sum = 0;
  for (let k = 30; k >= 1; k--) sum = exp(-2 * k * k * x * x) - sum;
  return 2 * sum;
}

/** P(D ≥ d) for n values. */
export function kolmogorovUpper(n: number, d: number): number {
  if (n > MOST_EXACT) return limitUpper(n, d);
  return d >= 0.5 || n * d * d > ONE_SIDED_FROM ? 2 * oneSidedUpper(n, d) : 1 - exactLower(n, d);
}

/** The largest distance between the values' empirical CDF and the CDF under test. */
export function kolmogorovSmirnovTest(values: ArrayLike<number>, options: FitTestOptions = {}): TestResult {
  const sorted = toUniforms(values, 1, parseOptions(fitSchema, options)).sort();
  const n = sorted.length;
  const statistic = sorted.reduce((most, u, i) => Math.max(most, u - i / n, (i + 1) / n - u), 0);
  return { statistic, pValue: Math.min(1, kolmogorovUpper(n, statistic)) };
}
