import { Walker } from "../generated/kernel-layouts.js";
import { doublesIn, indicesOf } from "../kernel/struct.js";

/** Where each field of a walker is among its doubles. Its point follows them. */
export const WALKER = { ...indicesOf(Walker), point: doublesIn(Walker) };

/** A view of each of the walkers that lie one after another in an array. */
export function eachWalker(walkers: Float64Array, dimension: number): Float64Array[] {
  const length = WALKER.point + dimension;
  return Array.from({ length: walkers.length / length }, (_, k) => walkers.subarray(k * length, (k + 1) * length));
}
