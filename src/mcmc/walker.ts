// The layout of `Walker` in `assembly/mcmc/chain.ts`: these doubles, and then the point.
export const WALKER = { logDensity: 0, logProposal: 1, coldness: 2, step: 3, accepted: 4, swapped: 5, point: 6 };

/** A view of each of the walkers that lie one after another in an array. */
export function eachWalker(walkers: Float64Array, dimension: number): Float64Array[] {
  const length = WALKER.point + dimension;
  return Array.from({ length: walkers.length / length }, (_, k) => walkers.subarray(k * length, (k + 1) * length));
}
