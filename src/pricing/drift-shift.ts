// Importance sampling by a constant drift in the first Brownian factor. A shift counts standard deviations of that
// factor's final value.
import { medianDraws } from "../estimation/blocks.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { log, square } from "../numerics/elementary.js";
import { stepLengths } from "../paths/grid.js";
import { allocateRows, type Draws, LANES, type Layout, ROW_BYTES, rowAt } from "../sampling/draws.js";

const WIDEST_SHIFT = 12;

/** What a shift of 1 adds to each step's standard normal. The squares sum to 1. */
function directionOf({ times }: Layout): number[] {
  return stepLengths(times).map((dt) => Math.sqrt(dt / times[times.length - 1]));
}

/** Returns the function that shifts a block's draws, and gives each path's likelihood ratio. */
export function driftShifter(
  layout: Layout,
  shift: number,
): (kernel: Kernel, draws: Draws) => { draws: Draws; weights: Address } {
  const direction = directionOf(layout);
  const rows = direction.length * layout.factors;
  return (kernel, draws) => {
    const { wasm } = kernel;
    const { count } = draws;
    const brownian = allocateRows(kernel, rows);
    kernel.u8.copyWithin(brownian, draws.brownian, draws.brownian + rows * ROW_BYTES);
    const weights = kernel.filled(LANES, -square(shift) / 2);
    for (const [step, share] of direction.entries()) {
      const normals = rowAt(brownian, step * layout.factors);
      wasm.addScaledBlock(normals, weights, count, -shift * share);
      wasm.affineBlock(normals, normals, count, 1, shift * share);
    }
    wasm.expBlock(weights, weights, count);
    return { draws: { ...draws, brownian }, weights };
  };
}

/**
 * The shift that maximises payoff × density along the straight paths (Glasserman, Heidelberger and Shahabuddin 1999),
 * or 0 if none of them pays. One block tries them all, a shift in each lane.
 */
export function likeliestShift(layout: Layout, value: (kernel: Kernel, draws: Draws) => Address): number {
  const shifts = Array.from({ length: LANES }, (_, lane) => WIDEST_SHIFT * ((2 * lane) / LANES - 1));
  const payoffs = withKernel((kernel) => {
    const draws = medianDraws(kernel, layout, LANES);
    const row = kernel.copyIn(shifts);
    for (const [step, share] of directionOf(layout).entries()) {
      kernel.wasm.affineBlock(row, rowAt(draws.brownian, step * layout.factors), LANES, share, 0);
    }
    return kernel.copyOut(value(kernel, draws), LANES);
  });
  let best = { shift: 0, score: -Infinity };
  for (const [lane, shift] of shifts.entries()) {
    const score = log(Math.abs(payoffs[lane])) - square(shift) / 2;
    if (score > best.score) best = { shift, score };
  }
  return best.shift;
}
