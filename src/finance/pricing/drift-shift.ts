// Importance sampling by a constant drift in the first Brownian factor. A shift counts standard deviations of that
// factor's final value.
import { medianDraws, pilotRunner } from "../../engine/blocks.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import { log, square } from "../../numerics/elementary.js";
import { createRng } from "../../random/create-rng.js";
import { dimensionOf, type Draws, type Layout, stepLengths } from "../../samplers/core/draws.js";

const WIDEST_SHIFT = 12;
/** One block tries them all, a shift in each lane. */
const SHIFTS = /* @__PURE__ */ Array.from({ length: LANES }, (_, lane) => WIDEST_SHIFT * ((2 * lane) / LANES - 1));
const PILOT_BLOCKS = 32;
/** Standard deviations. */
const PILOT_BEHIND = 3;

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
    kernel.copyBytes(draws.brownian, brownian, rows * ROW_BYTES);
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

/** Paths on which one factor moves in a straight line over some steps, and nothing else moves. */
interface Line {
  factor: number;
  from: number;
  to: number;
}

/** Every factor over the whole grid, and the first over each run of the grid's quarters. */
function linesOf({ times: { length }, factors }: Layout): Line[] {
  const cuts = [...new Set([0, 1, 2, 3, 4].map((quarter) => Math.round((quarter * length) / 4)))];
  return [
    ...cuts.flatMap((from, i) => cuts.slice(i + 1).map((to) => ({ factor: 0, from, to }))),
    ...Array.from({ length: factors - 1 }, (_, i) => ({ factor: i + 1, from: 0, to: length })),
  ];
}

/** The logarithm of the largest part of the estimate's second moment, as a function of the shift. */
type Cost = (shift: number) => number;

/** Lane i has the mean square `squares[i]` after a move of `moves[i]`, of which the share `overlap` is along the shift. */
function costOf(moves: readonly number[], squares: Float64Array, overlap: number): Cost {
  const scores = squares.map((x, lane) => (Number.isFinite(x) ? log(x) - square(moves[lane]) / 2 : -Infinity));
  return (shift) => {
    let worst = -Infinity;
    for (let lane = 0; lane < LANES; lane++) worst = Math.max(worst, scores[lane] - shift * overlap * moves[lane]);
    return worst + square(shift) / 2;
  };
}

function costAlong(layout: Layout, { factor, from, to }: Line, value: PathValue): Cost {
  const shares = directionOf(layout).slice(from, to);
  const length = Math.sqrt(shares.reduce((sum, share) => sum + square(share), 0));
  const payoffs = withKernel((kernel) => {
    const draws = medianDraws(kernel, layout, LANES);
    const row = kernel.copyIn(SHIFTS);
    for (const [i, share] of shares.entries()) {
      const normals = rowAt(draws.brownian, (from + i) * layout.factors + factor);
      kernel.wasm.affineBlock(row, normals, LANES, share / length, 0);
    }
    return kernel.copyOut(value(kernel, draws), LANES);
  });
  return costOf(SHIFTS, payoffs.map(square), factor === 0 ? length : 0);
}

/** The cost on random paths whose first factor is pinned to ends that reach from a little behind 0 to `shift`. */
function costOfPilot(layout: Layout, shift: number, value: PathValue): Cost {
  const first = -Math.sign(shift) * PILOT_BEHIND;
  const ends = SHIFTS.map((_, lane) => first + ((shift - first) * lane) / LANES);
  const direction = directionOf(layout);
  // Any fixed paths will do, and with them the terms alone decide the shift.
  const rng = createRng({ generator: "xoshiro256++", seed: "drift shift" });
  const squares = withKernel((kernel) => {
    const { wasm } = kernel;
    const sums = kernel.filled(LANES, 0);
    pilotRunner({ normals: "ziggurat" }, layout)(rng, PILOT_BLOCKS * LANES, (_, draws) => {
      const rows = direction.map((_, step) => rowAt(draws.brownian, step * layout.factors));
      const gaps = kernel.copyIn(ends);
      rows.forEach((row, step) => wasm.addScaledBlock(row, gaps, LANES, -direction[step]));
      rows.forEach((row, step) => wasm.addScaledBlock(gaps, row, LANES, direction[step]));
      const payoffs = value(kernel, draws);
      wasm.multiplyBlock(payoffs, payoffs, payoffs, LANES);
      wasm.addScaledBlock(payoffs, sums, LANES, 1 / PILOT_BLOCKS);
    });
    return kernel.copyOut(sums, LANES);
  });
  return costOf(ends, squares, 1);
}

/** Each cost is convex, and so is the worst of them: halving finds where it stops falling. */
function cheapest(costs: readonly Cost[]): number {
  const worstAt = (shift: number): number => Math.max(...costs.map((cost) => cost(shift)));
  let [low, high] = [0, LANES - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (worstAt(SHIFTS[middle + 1]) < worstAt(SHIFTS[middle])) low = middle + 1;
    else high = middle;
  }
  return worstAt(SHIFTS[low]) < worstAt(0) ? SHIFTS[low] : 0;
}

/**
 * The shift under which the worst straight path adds least to the variance, or 0 if none of them pays. Where the payoff
 * has one peak, that is the peak (Glasserman, Heidelberger and Shahabuddin 1999). Where it also pays in other ways,
 * aiming at one peak would hide the rest from both the estimate and its error. Straight paths find the rare ways, and a
 * pilot the common ones that are not straight.
 */
export function safestShift(layout: Layout, value: PathValue): number {
  const costs = linesOf(layout).map((line) => costAlong(layout, line, value));
  const shift = cheapest(costs);
  return shift === 0 || dimensionOf(layout) === 1 ? shift : cheapest([...costs, costOfPilot(layout, shift, value)]);
}
