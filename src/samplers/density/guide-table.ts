// Inversion of a discrete distribution by indexed search (Chen and Asau 1974).
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { cumulativeShares } from "../../numerics/running-sum.js";

/** Most cells then hold no step of the distribution function, so the search's branch is predicted. */
const CELLS_PER_ENTRY = 8;
const FEWEST_CELLS = 256;
/** Past this, a guide with spare cells loses more to cache misses than it gains. */
const MOST_SPARE_CELLS = 1 << 16;

/** For j = 0 to `cells`, the first entry whose upper end is positive and at least j / cells. The last end is at least 1. */
export function guideCells(ends: ArrayLike<number>, cells: number): Int32Array {
  const guide = new Int32Array(cells + 1);
  for (let cell = 0, entry = 0; cell <= cells; cell++) {
    while (ends[entry] === 0 || ends[entry] * cells < cell) entry++;
    guide[cell] = entry;
  }
  return guide;
}

/** The quantile function of the indices 0, 1, … of some weights. An index of weight zero is never the answer. */
export class GuideTable {
  /** The probability of each index or a lower one. */
  readonly cumulative: Table;
  private readonly guide: Table<Int32Array>;
  private readonly cells: number;

  /** The weights are finite, none is negative, and their sum is positive and finite. */
  constructor(weights: ArrayLike<number>) {
    this.cumulative = new Table(cumulativeShares(weights));
    // A power of two, so that u · cells is exact.
    const wanted = Math.max(weights.length, Math.min(CELLS_PER_ENTRY * weights.length, MOST_SPARE_CELLS), FEWEST_CELLS);
    this.cells = 1 << (32 - Math.clz32(wanted - 1));
    this.guide = new Table(guideCells(this.cumulative.data, this.cells));
  }

  /** For each uniform in [0, 1], `first` plus the lowest index whose cumulative probability reaches it. */
  invert(kernel: Kernel, uniforms: Address, out: Address, count: number, first = 0): void {
    const [cumulative, guide] = [this.cumulative.address(kernel), this.guide.address(kernel)];
    kernel.wasm.invertGuideTable(cumulative, guide, this.cells, first, uniforms, out, count);
  }
}
