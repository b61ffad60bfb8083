import { cos, exp, log, log1p, sin } from "../../numerics/elementary.js";
import { parseOptions } from "../../validation/parse.js";
import { type FitTestOptions, fitSchema, toUniforms } from "./fit.js";
import type { TestResult } from "./test-result.js";

/** With fewer values the limiting distribution is too rough. */
export const LEAST_VALUES = 8;
const NODES = 128;
/** The limit's distribution function is below 10^−16 here. */
const SMALLEST_STATISTIC = 0.03;
/** A value of exactly 0 or 1 counts as the nearest double inside, so that the statistic is finite. */
const INSIDE = { least: Number.MIN_VALUE, most: 1 - Number.EPSILON / 2 };

/**
 * P(A² ≥ z) in the limit, where A² is Σ χ²ⱼ / (j(j + 1)) (Anderson and Darling 1952). Smirnov's formula for such a sum
 * keeps its relative accuracy far into the tail. It integrates between the roots λ = j(j + 1), in pairs, of
 * sin(πj) / (πλ). The midpoint rule in the angle takes up the inverse square roots at the ends.
 */
export function andersonDarlingUpper(z: number): number {
  if (z < SMALLEST_STATISTIC) return 1;
  let sum = 0;
  for (let root = 1, sign = 1; z * (root * (root + 1) - 2) < 80; root += 2, sign = -sign) {
    for (let node = 0; node < NODES; node++) {
      const angle = (Math.PI * (node + 0.5)) / NODES;
      const along = (1 - cos(angle)) / 2;
      const j = root + along;
      const lambda = j * (j + 1);
      sum += (sign * exp((-z * lambda) / 2) * (2 * j + 1) * sin(angle)) / Math.sqrt(lambda * sin(Math.PI * along));
    }
  }
  return Math.min(1, (sum * Math.sqrt(Math.PI)) / (2 * NODES));
}

/** A distance between the values and their distribution that weighs the tails most. It needs 8 values. */
export function andersonDarlingTest(values: ArrayLike<number>, options: FitTestOptions = {}): TestResult {
  const sorted = toUniforms(values, LEAST_VALUES, parseOptions(fitSchema, options)).sort();
  const n = sorted.length;
  // Taking 1 from each term as it comes keeps the sum small.
  const statistic = sorted.reduce((sum, value, i) => {
    const u = Math.min(Math.max(value, INSIDE.least), INSIDE.most);
    const weight = (2 * i + 1) / n;
    return sum - (1 + weight * log(u) + (2 - weight) * log1p(-u));
  }, 0);
  return { statistic, pValue: andersonDarlingUpper(statistic) };
}
