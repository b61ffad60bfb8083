// What the tests of this folder take and give.
import { invalid } from "../../errors.js";
import { sum } from "../../numerics/basic.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";

/** The outcome of one statistical test. */
export interface TestResult {
  statistic: number;
  /** The chance that truly random values would give a statistic at least this large. */
  pValue: number;
}

/** Pearson's approximation needs about this many values to be expected in every cell. */
export const LEAST_EXPECTED = 5;
const MOST_VALUES = 1 << 26;

/** Refuses anything but a list of enough finite numbers. */
export function checkValues(values: ArrayLike<number>, least: number, name = "values"): void {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values)) throw invalid(name, values, "an array or a typed array");
  if (!(values.length >= least && values.length <= MOST_VALUES)) {
    throw invalid(`${name}.length`, values.length, `from ${Math.ceil(least)} to 2^26 for this test and these options`);
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw invalid(`${name}[${i}]`, values[i], "a finite number");
  }
}

export function checkUniforms(values: ArrayLike<number>, least: number, name = "values"): void {
  checkValues(values, least, name);
  for (let i = 0; i < values.length; i++) {
    if (values[i] < 0 || values[i] > 1) throw invalid(`${name}[${i}]`, values[i], "a number from 0 to 1");
  }
}

/** Which of `cells` equal parts of [0, 1] holds u. */
export function cellOf(u: number, cells: number): number {
  return Math.min(Math.floor(u * cells), cells - 1);
}

/** The cell of the tuple that starts at `first`, in a grid with `cells` along each axis. */
export function cellOfTuple(values: ArrayLike<number>, first: number, dimension: number, cells: number): number {
  let cell = 0;
  for (let i = first; i < first + dimension; i++) cell = cell * cells + cellOf(values[i], cells);
  return cell;
}

export function chiSquaredResult(statistic: number, degrees: number): TestResult {
  return { statistic, pValue: incompleteGamma(degrees / 2, statistic / 2).upper };
}

/** Pearson's test of counts in classes whose chances sum to 1. */
export function pearson(counts: Uint32Array, chanceOf: (index: number) => number): TestResult {
  const total = sum(counts);
  let statistic = 0;
  counts.forEach((count, index) => {
    const expected = total * chanceOf(index);
    statistic += ((count - expected) * (count - expected)) / expected;
  });
  return chiSquaredResult(statistic, counts.length - 1);
}

/** The same for classes whose chances fall away. Those too rare to stand alone are joined into a last one. */
export function pearsonWithTail(counts: Uint32Array, chances: readonly number[]): TestResult {
  const total = sum(counts);
  const tailFrom = (first: number): number => sum(chances.slice(first));
  let last = 1;
  while (total * tailFrom(last + 1) >= LEAST_EXPECTED) last++;
  const joined = counts.slice(0, last + 1);
  joined[last] = sum(counts.subarray(last));
  return pearson(joined, (index) => (index < last ? chances[index] : tailFrom(last)));
}
