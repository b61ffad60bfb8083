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

type PathValue = (kernel: Kernel, draws: Draws) => Address;

/** The logarithm of payoff² × density on the straight paths of one factor. One block tries a shift in each lane. */
function scoresAlong(layout: Layout, factor: number, shifts: readonly number[], value: PathValue): Float64Array {
  const payoffs = withKernel((kernel) => {
    const draws = medianDraws(kernel, layout, LANES);
    const row = kernel.copyIn(shifts);
    for (const [step, share] of directionOf(layout).entries()) {
      kernel.wasm.affineBlock(row, rowAt(draws.brownian, step * layout.factors + factor), LANES, share, 0);
    }
    return kernel.copyOut(value(kernel, draws), LANES);
  });
  return payoffs.map((payoff, lane) =>
    payoff && Number.isFinite(payoff) ? 2 * log(Math.abs(payoff)) - square(shifts[lane]) / 2 : -Infinity,
  );
}

/**
 * The shift under which the worst straight path adds least to the variance, or 0 if none of them pays. Where the payoff
 * has one peak, that is the peak (Glasserman, Heidelberger and Shahabuddin 1999). Where it also pays on the other side
 * or along another factor, aiming at one peak would hide the rest from both the estimate and its error.
 */
export function safestShift(layout: Layout, value: PathValue): number {
  const shifts = Array.from({ length: LANES }, (_, lane) => WIDEST_SHIFT * ((2 * lane) / LANES - 1));
  const [scores, ...others] = Array.from({ length: layout.factors }, (_, factor) =>
    scoresAlong(layout, factor, shifts, value),
  );
  const elsewhere = Math.max(...others.map((line) => Math.max(...line)));
  const costOf = (shift: number): number =>
    square(shift) / 2 + scores.reduce((worst, score, lane) => Math.max(worst, score - shift * shifts[lane]), elsewhere);

  let best = { shift: 0, cost: costOf(0) };
  for (const shift of shifts) {
    const cost = costOf(shift);
    if (cost < best.cost) best = { shift, cost };
  }
  return best.shift;
}
