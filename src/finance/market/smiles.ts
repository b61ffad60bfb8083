// Local volatilities that are piecewise linear across the spot, laid out for the kernel `smilePaths`.
import type { SmileStep } from "../../generated/kernel-layouts.js";
import { bytesOf, WORD_BYTES } from "../../kernel/address.js";
import { type StructValues, tableMemory } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { exp } from "../../numerics/elementary.js";

/** In the logarithm of the price. Within half of this, the kernel's series for exp is good to 3e-16. */
const WIDEST_CELL = 0.004;
/** Two at each end keep the paths beyond the outer knots out of the cells that hold them. */
const SPARE_CELLS = 5;
const MOST_CELLS = 4096;
/** A piece is its value at 0 and its slope. */
export const PIECE_DOUBLES = 2;

/** Smiles that share their knots. Each is straight between the knots and level beyond them. */
export interface SmileFamily {
  /** The rising logarithms of the knots. */
  knots: readonly number[];
  /** The knots on the scale in which the smiles are straight: the same list, or prices. */
  points: readonly number[];
  /** Each smile's volatility at each knot. */
  lines: readonly (readonly number[])[];
}

/** The smile of one step: `line` of a family, mixed with `share` of the line after it. */
export interface SmileChoice {
  family: number;
  line: number;
  share: number;
}

type Lookup = Pick<
  StructValues<typeof SmileStep>,
  "cellScale" | "cellShift" | "guide" | "levels" | "ends" | "earlier" | "pieces" | "lastCell" | "crowded"
>;

/** The value at 0 and the slope of each piece of the smile through these values. */
export function writePieces(out: Float64Array, points: readonly number[], values: readonly number[]): void {
  out[0] = values[0];
  values.forEach((value, i) => {
    const slope = i + 1 < values.length ? (values[i + 1] - value) / (points[i + 1] - points[i]) : 0;
    out.set([value - slope * points[i], slope], PIECE_DOUBLES * (i + 1));
  });
}

/** Enough cells for each to hold at most one knot, if there is room. A multiple of four keeps the tables aligned. */
function cellCount({ knots, points }: SmileFamily): number {
  const narrowest = knots.reduce((least, knot, i) => Math.min(least, knot - (knots[i - 1] ?? -Infinity)), Infinity);
  const width = Math.min(narrowest / 2, points === knots ? Infinity : WIDEST_CELL);
  const wanted = (knots[knots.length - 1] - knots[0]) / width || 0;
  return Math.min(4 * Math.ceil((wanted + SPARE_CELLS + 1) / 4), MOST_CELLS);
}

/** Every smile of a surface, as one table. */
export class SmileTable {
  readonly table: Table;
  /** The doubles of scratch memory that the kernel needs for the longest smile. */
  readonly longest: number;
  private readonly lookups: Lookup[];

  constructor(readonly families: readonly SmileFamily[]) {
    let bytes = 0;
    this.lookups = families.map((family) => {
      const { knots, points, lines } = family;
      const [pieces, cells] = [knots.length + 1, cellCount(family)];
      const cellScale = (cells - SPARE_CELLS) / Math.max(knots[knots.length - 1] - knots[0], WIDEST_CELL);
      const cellShift = 2 - knots[0] * cellScale;
      const crowded = Number(knots.some((knot, i) => (knot - knots[i - 1]) * cellScale <= 1));
      const [guide, levels] = [bytes, bytes + WORD_BYTES * cells];
      const ends = levels + (points === knots ? 0 : bytesOf(cells));
      const earlier = ends + bytesOf(PIECE_DOUBLES * pieces);
      bytes = earlier + bytesOf(PIECE_DOUBLES * pieces * lines.length);
      return { cellScale, cellShift, guide, levels, ends, earlier, pieces, lastCell: cells - 1, crowded };
    });
    const { f64, i32 } = tableMemory(bytes);
    const doublesAt = (offset: number): Float64Array => f64.subarray(offset / bytesOf(1));
    families.forEach(({ knots, points, lines }, family) => {
      const { cellScale, cellShift, guide, levels, ends, earlier, pieces, lastCell } = this.lookups[family];
      for (let cell = 1, piece = 0; cell <= lastCell; cell++) {
        while (knots[piece] * cellScale + cellShift < cell - 0.5) piece++;
        i32[guide / WORD_BYTES + cell] = bytesOf(PIECE_DOUBLES * piece);
      }
      const prices = doublesAt(levels);
      for (let cell = 0; points !== knots && cell <= lastCell; cell++)
        prices[cell] = exp((cell - cellShift) / cellScale);
      doublesAt(ends).set([...knots.flatMap((knot, i) => [knot, points[i]]), Infinity, Infinity]);
      lines.forEach((line, i) => writePieces(doublesAt(earlier + bytesOf(PIECE_DOUBLES * pieces * i)), points, line));
    });
    this.table = new Table(f64);
    this.longest = 3 * PIECE_DOUBLES * Math.max(...this.lookups.map(({ pieces }) => pieces));
  }

  /** The fields of a `SmileStep` that find a smile. */
  lookupOf({ family, line, share }: SmileChoice): Lookup & { later: number; share: number } {
    const lookup = this.lookups[family];
    const lineBytes = bytesOf(PIECE_DOUBLES * lookup.pieces);
    const earlier = lookup.earlier + line * lineBytes;
    return { share, later: share === 0 ? earlier : earlier + lineBytes, ...lookup, earlier };
  }
}
