// Ratios of sums over independent batches, with errors by the delta method (Cochran 1977, chapter 6).
import { sum } from "../numerics/basic.js";
import { type ErrorBar, errorBarOf } from "./estimate.js";

export interface Ratio {
  value: number;
  /** For each batch, its first-order share of the ratio's error. They add up to zero. */
  residuals: number[];
}

/** Σ numerators / Σ denominators. */
export function ratioOf(numerators: readonly number[], denominators: readonly number[]): Ratio {
  const total = sum(denominators);
  const value = sum(numerators) / total;
  return { value, residuals: numerators.map((numerator, i) => (numerator - value * denominators[i]) / total) };
}

/** The error from the sum of the squared residuals of `batches` that are not empty. It is NaN for fewer than two. */
export function ratioError(squares: number, batches: number): ErrorBar {
  return batches < 2 ? { stdError: NaN, halfWidth: NaN } : errorBarOf((squares * batches) / (batches - 1), batches);
}

export function sumOfSquares(values: readonly number[]): number {
  return values.reduce((total, x) => total + x * x, 0);
}
