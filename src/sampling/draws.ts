// Samples are simulated side by side. A row holds one quantity for each sample of a block, and a matrix is rows in a row.
import type { Address, Kernel } from "../kernel/kernel.js";
import type { Rng } from "../random/rng.js";

/** The most samples in a block. */
export const LANES = 256;
/** From one row to the next, as in `assembly/rows.ts`. The spare cache line keeps rows out of each other's cache sets. */
export const ROW_BYTES = 8 * LANES + 64;

export function allocateRows(kernel: Kernel, rows = 1): Address {
  return kernel.allocate((rows * ROW_BYTES) / 8);
}

export function rowAt(matrix: Address, row: number): Address {
  return matrix + row * ROW_BYTES;
}

/** The random numbers that one sample needs. */
export interface Layout {
  /** The ends of the time steps: rising, and without 0. */
  times: readonly number[];
  /** Independent Brownian motions, which pass through a path construction. */
  factors: number;
  /** Further rows of normals and of uniforms, for the whole sample. */
  normals: number;
  uniforms: number;
  /** Whether it draws by rejection too, which takes no fixed count of numbers. */
  auxiliary: boolean;
}

export function dimensionOf({ times, factors, normals, uniforms }: Layout): number {
  return times.length * factors + normals + uniforms;
}

/** The random numbers of one block, which their readers must leave as they are. Lanes past `count` hold anything. */
export interface Draws {
  count: number;
  /** Row `step · factors + factor` is that Brownian increment over √dt, so a standard normal. */
  brownian: Address;
  normals: Address;
  uniforms: Address;
  /** A pseudo-random stream for this block. Every call starts it afresh, so all who share the block see the same. */
  auxiliary(): Rng;
}
