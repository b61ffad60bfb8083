// A density's quantile function as a table of polynomials: what `pinv` samples from, and the named distributions invert with.
import { PINV_GUIDE_CELLS } from "../../generated/kernel-layouts.js";
import { bytesOf } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import type { Warning } from "../../statistics/estimate.js";
import type { NumericalCdf } from "./cumulative.js";
import { Density } from "./density.js";
import { guideCells } from "./guide-table.js";
import { MAX_UNRESOLVED, unresolvedAt } from "./mass.js";
import { fitIntervals, INTERVAL_DOUBLES } from "./pinv-intervals.js";
import { type Survey, surveyOnce, TAIL_SHARE } from "./survey.js";

/** A table starts with its guide of 32-bit offsets, which is padded to a cache line. */
const GUIDE_DOUBLES = PINV_GUIDE_CELLS / 2 + 8;

export const DEFAULT_U_ERROR = 1e-10;

function pack(intervals: readonly number[], [lower, upper]: readonly number[], lastU: number): Table {
  // Constant intervals take the mass next to each end, and one that no u reaches stops the search.
  const constant = (u: number, x: number): number[] => [u, x, ...new Array(INTERVAL_DOUBLES - 2).fill(0)];
  const records = constant(0, lower).concat(intervals, constant(lastU, upper), constant(Infinity, upper));
  const ends = [];
  for (let at = INTERVAL_DOUBLES; at < records.length; at += INTERVAL_DOUBLES) ends.push(records[at]);
  const data = new Float64Array(GUIDE_DOUBLES + records.length);
  data.set(records, GUIDE_DOUBLES);
  const cells = guideCells(ends, PINV_GUIDE_CELLS);
  const offsets = new Int32Array(data.buffer);
  for (let i = 0; i < cells.length; i++) offsets[i] = bytesOf(GUIDE_DOUBLES + INTERVAL_DOUBLES * cells[i]);
  return new Table(data);
}

export class PinvTable {
  readonly support: readonly [number, number];
  readonly modes: number[];
  readonly intervals: number;
  /** The largest u-error measured, plus the bounds for the quadrature and the tails. */
  readonly uError: number;
  readonly logArea: number;
  readonly warnings: readonly Warning[];
  private readonly cumulative: NumericalCdf;
  private readonly table: Table;

  /** The survey is good to `uError`. */
  constructor({ mass, cdf: cumulative }: Survey, uError: number) {
    const { records, end, error } = fitIntervals(cumulative, uError);
    this.uError = Math.max(error, ...mass.atEnds) + cumulative.error + 2 * TAIL_SHARE * uError;
    if (!(this.uError <= MAX_UNRESOLVED)) {
      throw unresolvedAt(mass.peaks.reduce((highest, peak) => (peak.logHeight > highest.logHeight ? peak : highest)).x);
    }
    this.support = mass.support;
    this.modes = mass.peaks.map((peak) => Math.max(mass.support[0], Math.min(mass.support[1], peak.x)));
    this.intervals = records.length / INTERVAL_DOUBLES;
    this.logArea = cumulative.logArea;
    this.warnings = mass.warnings;
    this.cumulative = cumulative;
    this.table = pack(records, mass.support, end);
  }

  cdf(x: number): number {
    if (x < this.support[0]) return 0;
    return x >= this.support[1] ? 1 : Math.max(0, Math.min(1, this.cumulative.at(x)));
  }

  /** The quantile of `scale` · u + `shift` for the stream's next uniform u, kept within `bounds`. */
  drawOne(kernel: Kernel, stream: Address, bounds: readonly [number, number], scale: number, shift: number): number {
    return kernel.wasm.drawPinv(stream, this.table.address(kernel), bounds[0], bounds[1], scale, shift);
  }

  /** The quantile of each uniform in [0, 1], kept within `bounds`. `out` may be `uniforms`. */
  invert(kernel: Kernel, uniforms: Address, out: Address, count: number, bounds = this.support): void {
    kernel.wasm.pinvQuantiles(this.table.address(kernel), bounds[0], bounds[1], uniforms, out, count);
  }
}

/** The table of a distribution that the library itself describes. `mode`, if given, lies in the domain. */
export function pinvTableOf(
  logPdf: (x: number) => number,
  domain: readonly [number, number],
  mode?: number,
  uError = DEFAULT_U_ERROR,
): PinvTable {
  return new PinvTable(surveyOnce(new Density({ logPdf, domain, mode }, "distribution"), uError), uError);
}
