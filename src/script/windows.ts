// How wide to smooth each comparison, from a pilot run. A comparison inside a loop has a width for each turn, since a
// path's spread grows with time.
import type { Address } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";
import { clamp } from "../numerics/basic.js";

/** The interquartile range of a standard normal. */
const NORMAL_QUARTILES = 1.349;
/** A window shifts a barrier that is watched often, unless it is well within the median move between two looks. */
const WIDEST_IN_MOVES = 0.5;
const ROUNDING = 1e-9;
/** Where the bias is of first order in the width, the window is this much narrower. */
const NARROWING = { ties: 8, sticks: 3 };

/** Sorts the values that are finite and larger in size than `ignored` to the front, without repeats, and returns those. */
function distinctOf(values: Float64Array, ignored = -1): Float64Array {
  values.sort();
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    const isNew = count === 0 || values[i] !== values[count - 1];
    if (isNew && Number.isFinite(values[i]) && Math.abs(values[i]) > ignored) values[count++] = values[i];
  }
  return values.subarray(0, count);
}

/** What the pilot shows of one comparison. Its gap is the right side less the left. */
export class SmoothingWindow {
  /** Whether the two sides can be exactly equal. Such lanes keep their truth, so the window is all on the other side. */
  hasTies: boolean;
  /** Whether the gap often stays as it was, as a running maximum does. The same lanes are then weighted again and again. */
  private sticks = false;
  private readonly widths: number[] = [];
  private distance = 0;
  private last: Float64Array | undefined;

  /** `share` is the half-width as a share of the gap's standard deviation. */
  constructor(
    hasTies: boolean,
    private readonly share: number,
  ) {
    this.hasTies = hasTies;
  }

  /** `turn` is that of the outermost loop, from 1. */
  observe(kernel: Kernel, gaps: Address, turn: number, count: number): void {
    const values = kernel.copyOut(gaps, count);
    const { last } = this;
    // Quartiles follow a sharp peak more closely than a standard deviation does. A tie that many lanes share counts once.
    const sorted = distinctOf(values.slice());
    const quartile = (index: number): number => sorted[(index * sorted.length) >> 2];
    this.distance ||= Math.abs(values[0]);
    if (sorted.length < 2) return;
    const spread = (quartile(3) - quartile(1)) / NORMAL_QUARTILES;
    this.last = values;
    this.hasTies ||= values.includes(0);
    // A window's bias grows as the square of its distance into a tail, in deviations.
    let width = (this.share * spread) / clamp(Math.abs(quartile(2)) / spread / 2, [1, 3]);
    if (last) {
      let still = 0;
      for (let lane = 0; lane < count; lane++) {
        last[lane] = Math.abs(values[lane] - last[lane]);
        if (last[lane] <= ROUNDING * spread) still++;
      }
      this.sticks ||= still > count / 4;
      const moves = distinctOf(last, ROUNDING * spread);
      if (moves.length > 0) width = Math.min(width, WIDEST_IN_MOVES * moves[moves.length >> 1]);
    }
    this.widths[turn - 1] = Math.min(this.widths[turn - 1] ?? Infinity, width);
  }

  /** A half-width for each turn, of which the last serves for later turns; or nothing, if the pilot showed no scale. */
  halfWidths(): number[] | undefined {
    let width = this.widths.find((each) => each !== undefined) ?? this.share * this.distance;
    if (!(width > 0)) return undefined;
    const narrowing = this.hasTies ? NARROWING.ties : this.sticks ? NARROWING.sticks : 1;
    return Array.from(
      { length: this.widths.length || 1 },
      (_, turn) => (width = this.widths[turn] ?? width) / narrowing,
    );
  }
}
