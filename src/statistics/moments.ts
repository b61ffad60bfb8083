import { Moments as MomentsLayout } from "../generated/kernel-layouts.js";
import { doubleIndex } from "../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { doublesIn, indicesOf } from "../kernel/struct.js";

/** A summary of a sample that merges without cancellation. */
export interface Moments {
  count: number;
  mean: number;
  /** The sum of squared deviations from the mean. */
  squares: number;
  nonZero: number;
  lowest: number;
  highest: number;
}

const FIELD = /* @__PURE__ */ indicesOf(MomentsLayout);
/** The doubles that a summary takes in the kernel's memory. All zeros is the summary of nothing. */
export const MOMENTS_LENGTH = /* @__PURE__ */ doublesIn(MomentsLayout);
/** Where `nonZero` is among them. */
export const NON_ZERO = FIELD.nonZero;

export const NO_MOMENTS: Moments = { count: 0, mean: 0, squares: 0, nonZero: 0, lowest: 0, highest: 0 };

/** The summary that starts at index `at` of some doubles. */
export function unpackMoments(packed: Float64Array, at = 0): Moments {
  return {
    count: packed[at + FIELD.count],
    mean: packed[at + FIELD.mean],
    squares: packed[at + FIELD.squares],
    nonZero: packed[at + FIELD.nonZero],
    lowest: packed[at + FIELD.lowest],
    highest: packed[at + FIELD.highest],
  };
}

export function packMoments(moments: Moments, packed: Float64Array, at: number): void {
  packed[at + FIELD.count] = moments.count;
  packed[at + FIELD.mean] = moments.mean;
  packed[at + FIELD.squares] = moments.squares;
  packed[at + FIELD.nonZero] = moments.nonZero;
  packed[at + FIELD.lowest] = moments.lowest;
  packed[at + FIELD.highest] = moments.highest;
}

/** The summary of a few values, at least one. */
export function summarize(values: ArrayLike<number>): Moments {
  return withKernel((kernel) => momentsOf(kernel, kernel.copyIn(values), values.length));
}

/** The summary of `count` values, at least one, in the kernel's memory. */
export function momentsOf(kernel: Kernel, values: Address, count: number): Moments {
  const summary = kernel.filled(MOMENTS_LENGTH, 0);
  kernel.wasm.addToMoments(summary, values, count);
  return unpackMoments(kernel.f64, doubleIndex(summary));
}

/** Adds `count` values in the kernel's memory, at least one, to summary number `index` of some packed ones. */
export function addRow(kernel: Kernel, packed: Float64Array, index: number, values: Address, count: number): void {
  const summary = kernel.allocate(MOMENTS_LENGTH);
  const { f64 } = kernel;
  const [from, to] = [MOMENTS_LENGTH * index, doubleIndex(summary)];
  for (let i = 0; i < MOMENTS_LENGTH; i++) f64[to + i] = packed[from + i];
  kernel.wasm.addToMoments(summary, values, count);
  for (let i = 0; i < MOMENTS_LENGTH; i++) packed[from + i] = f64[to + i];
}

/** The summary of two samples together (Chan, Golub and LeVeque 1979). */
export function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.count === 0) return b;
  if (b.count === 0) return a;
  const share = b.count / (a.count + b.count);
  const shift = b.mean - a.mean;
  return {
    count: a.count + b.count,
    mean: a.mean + shift * share,
    squares: a.squares + b.squares + a.count * share * shift * shift,
    nonZero: a.nonZero + b.nonZero,
    lowest: Math.min(a.lowest, b.lowest),
    highest: Math.max(a.highest, b.highest),
  };
}

/** The unbiased estimate of the variance. */
export function varianceOf({ count, squares }: Moments): number {
  return squares / (count - 1);
}
