// Finds the jumps of an integrand, which an evenly spread design can hide from its own error.
//
// A jump of height h near the edge of a stratum changes a replication only when its one sample there falls on the far
// side. If that never happens in N samples, the replications agree closely and all are off by up to about 3h / N (the
// rule of three). So one sweep along the diagonal of the first coordinates, which crosses every such edge, measures h.
import { WasmonteError } from "../errors.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { LANES, rowAt } from "../kernel/rows.js";
import type { Rng } from "../random/rng.js";
import { dimensionOf, type Layout } from "../samplers/core/draws.js";
import type { Estimate } from "../statistics/estimate.js";
import { segmentRunner, type SegmentRunner } from "./blocks.js";
import type { DesignContext } from "./designs.js";
import type { SamplingPlan } from "./estimation.js";
import { samplesIn } from "./partition.js";

/** The sweep runs over this many standard deviations each way, in the first so many coordinates. */
const [REACH, SWEPT_ROWS] = [4.5, 32];
/** The half-width of an interval is at least this many times h / N. It also covers a far side that was met once or twice. */
const UNSEEN_CROSSINGS = 3.6;

/** Whether the design stratifies, which is what can hide a jump. */
export function hidesJumps({ partition }: Pick<SamplingPlan, "partition">): boolean {
  return partition.shape === "whole" || partition.shape === "extensible";
}

/** A finer sweep tells small jumps from tight curves, which matters only to a long run in few dimensions. */
export function sweepLength({ partition }: SamplingPlan, layout: Layout): number {
  return dimensionOf(layout) <= 8 && samplesIn(partition) >= 128 * LANES ? 4 * LANES : LANES;
}

/** Visits the blocks of the sweep in order. `rng` serves any draws that the design does not cover. */
export function sweepDiagonal(
  design: SamplingPlan,
  layout: Layout,
  rng: Rng,
  visit: Parameters<SegmentRunner>[2],
): void {
  const length = sweepLength(design, layout);
  const diagonal =
    ({ kernel, matrix, rows, normalRows }: DesignContext) =>
    (start: number, count: number): void => {
      const scores = Float64Array.from({ length: count }, (_, lane) => REACH * ((2 * (start + lane) + 1) / length - 1));
      for (let row = 0; row < rows; row++) {
        if (row === SWEPT_ROWS) scores.fill(0);
        kernel.writeAll(rowAt(matrix, row), scores);
        if (row >= normalRows) kernel.wasm.normalCdfBlock(rowAt(matrix, row), rowAt(matrix, row), count);
      }
    };
  try {
    segmentRunner(design, layout, diagonal)({ start: 0, count: length }, { rng, replicationRng: () => rng }, visit);
  } catch (error) {
    // The sweep goes where the run may never go, so a refusal there only ends it.
    if (!(error instanceof WasmonteError)) throw error;
  }
}

/** Follows one output along the sweep. */
export class JumpFinder {
  largest = 0;
  /** The last value, and the last two rises. */
  private last = NaN;
  private before = NaN;
  private middle = NaN;

  add(kernel: Kernel, row: Address, count: number): void {
    let { largest, last, before, middle } = this;
    for (const value of kernel.view(row, count)) {
      const after = value - last;
      // Along a curve or over a kink, a rise lies between its neighbours. At a jump it stands out from both.
      const jump = Math.max(middle - Math.max(before, after), Math.min(before, after) - middle);
      if (jump > largest && jump < Infinity) largest = jump;
      [last, before, middle] = [value, middle, after];
    }
    Object.assign(this, { largest, last, before, middle });
  }
}

/** How far a jump of this height could put a mean of so many samples off, unseen. */
export function hiddenByJump(jump: number, samples: number): number {
  return (UNSEEN_CROSSINGS * jump) / samples;
}

/** The estimate, with an error no smaller than a jump of this height could hide from so many samples. */
export function allowForJump(estimate: Estimate, jump: number, samples: number, criticalValue: number): Estimate {
  const { value, stdError, interval } = estimate;
  const reach = hiddenByJump(jump, samples);
  if (!(reach > 0)) return estimate;
  return {
    ...estimate,
    stdError: Math.max(stdError, reach / criticalValue),
    interval: [Math.min(interval[0], value - reach), Math.max(interval[1], value + reach)],
  };
}
