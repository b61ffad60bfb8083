// The random numbers of a block of samples, one row for each coordinate.
import type { Address } from "../../kernel/kernel.js";

/** The random numbers that one sample needs. */
export interface Layout {
  /** The ends of the time steps: rising, and without 0. */
  times: readonly number[];
  /** Independent Brownian motions, which pass through a path construction. */
  factors: number;
  /** Further rows of normals and of uniforms, for the whole sample. A path has as many for each step, step after step. */
  normals: number;
  uniforms: number;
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
}

/** The length of each step of a grid that starts at 0. */
export function stepLengths(times: readonly number[]): number[] {
  return times.map((time, step) => time - (step === 0 ? 0 : times[step - 1]));
}
