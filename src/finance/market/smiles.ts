// Local volatilities that are piecewise linear across the spot, laid out for the kernel `smilePaths`.
import { SmileStep } from "../../generated/kernel-layouts.js";
import { bytesOf, WORD_BYTES } from "../../kernel/address.js";
import { type StructValues, tableMemory } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";

/** A path needs a second look only in a cell that holds a knot, and a missed branch costs about ten steps. */
const CELLS_PER_KNOT = 32;
const MOST_CELLS = 4096;
/** A piece is its value at 0 and its slope. */
export const PIECE_DOUBLES = 2;

/** Smiles that share their knots. Each is straight between the knots and level beyond them. */
export interface SmileFamily {
  /** The rising logarithms of the knots. */
  knots: readonly number[];
  /** The knots on the scale in which the smiles are straight: the same logarithms, or prices. */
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
  "cellScale" | "cellShift" | "guide" | "ends" | "earlier" | "pieces" | "lastCell"
>;

function writePieces(out: Float64Array, points: readonly number[], values: readonly number[]): void {
  out[0] = values[0];
  values.forEach((value, i) => {
    const slope = i + 1 < values.length ? (values[i + 1] - value) / (points[i + 1] - points[i]) : 0;
    out.set([value - slope * points[i], slope], PIECE_DOUBLES * (i + 1));
  });
}

/** Every smile of a surface, as one table. */
export class SmileTable {
  readonly table: Table;
  /** The doubles of the longest smile. */
  readonly longest: number;
  private readonly lookups: Lookup[];

  constructor(readonly families: readonly SmileFamily[]) {
    let bytes = 0;
    this.lookups = families.map(({ knots, lines }) => {
      const pieces = knots.length + 1;
      const cells = Math.min(CELLS_PER_KNOT * knots.length, MOST_CELLS);
      // Two cells to spare at each end keep the paths beyond the outer knots out of the cells that hold them.
      const cellScale = (cells - 5) / (knots[knots.length - 1] - knots[0] || 1);
      const [guide, ends] = [bytes, bytes + WORD_BYTES * cells];
      const earlier = ends + bytesOf(PIECE_DOUBLES * pieces);
      bytes = earlier + bytesOf(PIECE_DOUBLES * pieces * lines.length);
      return { cellScale, cellShift: 2 - knots[0] * cellScale, guide, ends, earlier, pieces, lastCell: cells - 1 };
    });
    const { f64, i32 } = tableMemory(bytes);
    const doublesAt = (offset: number): Float64Array => f64.subarray(offset / bytesOf(1));
    families.forEach(({ knots, points, lines }, family) => {
      const { cellScale, cellShift, guide, ends, earlier, pieces, lastCell } = this.lookups[family];
      for (let cell = 1, piece = 0; cell <= lastCell; cell++) {
        while (knots[piece] * cellScale + cellShift < cell - 0.5) piece++;
        i32[guide / WORD_BYTES + cell] = bytesOf(PIECE_DOUBLES * piece);
      }
      [...knots, Infinity].forEach((end, piece) => (doublesAt(ends)[PIECE_DOUBLES * piece] = end));
      lines.forEach((line, i) => writePieces(doublesAt(earlier + bytesOf(PIECE_DOUBLES * pieces * i)), points, line));
    });
    this.table = new Table(f64);
    this.longest = PIECE_DOUBLES * Math.max(...this.lookups.map(({ pieces }) => pieces));
  }

  /** The fields of a `SmileStep` that find a smile. */
  lookupOf({ family, line, share }: SmileChoice): Lookup & { later: number; share: number } {
    const lookup = this.lookups[family];
    const lineBytes = bytesOf(PIECE_DOUBLES * lookup.pieces);
    const earlier = lookup.earlier + line * lineBytes;
    return { ...lookup, earlier, later: share === 0 ? earlier : earlier + lineBytes, share };
  }
}
