import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";

/** A summary of a sample that merges without cancellation. `assembly/statistics/moments.ts` has the same fields. */
export interface Moments {
  count: number;
  mean: number;
  /** The sum of squared deviations from the mean. */
  squares: number;
  nonZero: number;
  lowest: number;
  highest: number;
}

/** The doubles that a summary takes in the kernel's memory. All zeros is the summary of nothing. */
export const MOMENTS_LENGTH = 6;
/** Where `nonZero` is among them. */
export const NON_ZERO = 3;

export const NO_MOMENTS: Moments = { count: 0, mean: 0, squares: 0, nonZero: 0, lowest: 0, highest: 0 };

/** The summary that starts at index `at` of some doubles. */
export function unpackMoments(packed: Float64Array, at = 0): Moments {
  return {
    count: packed[at],
    mean: packed[at + 1],
    squares: packed[at + 2],
    nonZero: packed[at + NON_ZERO],
    lowest: packed[at + 4],
    highest: packed[at + 5],
  };
}

export function packMoments(
  { count, mean, squares, nonZero, lowest, highest }: Moments,
  packed: Float64Array,
  at: number,
): void {
  packed.set([count, mean, squares, nonZero, lowest, highest], at);
}

/** The summary of a few values, at least one. */
export function summarize(values: ArrayLike<number>): Moments {
  return withKernel((kernel) => momentsOf(kernel, kernel.copyIn(values), values.length));
}

/** The summary of `count` values, at least one, in the kernel's memory. */
export function momentsOf(kernel: Kernel, values: Address, count: number): Moments {
  const summary = kernel.filled(MOMENTS_LENGTH, 0);
  kernel.wasm.addToMoments(summary, values, count);
  return unpackMoments(kernel.f64, summary / 8);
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
