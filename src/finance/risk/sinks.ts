// Where a backward sweep puts its derivatives by the set-up's tables. Greeks want a few directions on every path, and
// sensitivities want every input summed over many paths. One sweep serves both.
import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { filledRows, rowAt } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import type { SetUpTable, SlopeCache, Slopes } from "./set-up.js";

/** The derivatives of a block of paths by one table. */
export interface TableSink {
  /** Adds `scale` · x · y, or `scale` · x, to the derivative by an entry. */
  add(entry: number, x: Address, y?: Address, scale?: number): void;
  /**
   * For a table of straight pieces, of which each path reads its own. `places` holds each path's piece, as a byte offset
   * from entry `first`. Adds `scale` · x to the derivative by the piece's value, and `scale` · x · y to that by its slope.
   */
  addToPieces(first: number, places: Address, x: Address, y: Address, scale: number): void;
}

export interface Sink {
  /** Nothing, if no derivative that is wanted goes through the table. It is good until the current scope ends. */
  open(table: SetUpTable): TableSink | undefined;
}

/** For each direction that moves a table, the derivative of every entry. */
const denseSlopes = /* @__PURE__ */ new WeakMap<Slopes, Map<number, Table>>();

function denseOf(slopes: Slopes, size: number): Map<number, Table> {
  if (denseSlopes.has(slopes)) return denseSlopes.get(slopes)!;
  const tables = new Map(Array.from(new Set(slopes.directions), (each) => [each, new Table(new Float64Array(size))]));
  for (let entry = 0; entry < size; entry++) {
    for (let i = slopes.starts[entry]; i < slopes.starts[entry + 1]; i++) {
      tables.get(slopes.directions[i])!.data[entry] = slopes.values[i];
    }
  }
  denseSlopes.set(slopes, tables);
  return tables;
}

/** Makes a row for each direction, of each path's derivative along it. */
export class PathSink implements Sink {
  readonly rows: Address;

  constructor(
    private readonly kernel: Kernel,
    private readonly count: number,
    directions: number,
    private readonly slopes: SlopeCache,
  ) {
    this.rows = filledRows(kernel, directions, 0);
  }

  open(table: SetUpTable): TableSink | undefined {
    const { kernel, count, rows } = this;
    const { wasm } = kernel;
    const slopes = this.slopes.of(table);
    const { starts, directions, values } = slopes;
    if (values.length === 0) return undefined;
    return {
      add(entry, x, y, scale = 1) {
        for (let i = starts[entry]; i < starts[entry + 1]; i++) {
          const out = rowAt(rows, directions[i]);
          if (y === undefined) wasm.addScaledBlock(x, out, count, scale * values[i]);
          else wasm.addProductBlock(x, y, out, out, count, scale * values[i]);
        }
      },
      addToPieces(first, places, x, y, scale) {
        for (const [direction, dense] of denseOf(slopes, table.size)) {
          wasm.gatherPieces(doubleAt(dense.address(kernel), first), places, x, y, rowAt(rows, direction), count, scale);
        }
      },
    };
  }
}

/** The sum of a row, with each path times its weight if there are any. */
export function weightedTotal({ wasm }: Kernel, row: Address, weights: Address | undefined, count: number): number {
  return weights === undefined ? wasm.sumBlock(row, count) : wasm.sumProducts(row, weights, count);
}

/** Sums each table's derivatives over the paths of many blocks. */
export class SumSink {
  readonly sums = new Map<SetUpTable, Float64Array>();

  constructor(private readonly isWanted: (table: SetUpTable) => boolean) {}

  sumsOf(table: SetUpTable): Float64Array {
    return this.sums.get(table) ?? this.sums.set(table, new Float64Array(table.size)).get(table)!;
  }

  /** Runs the sweep of one block. It must open tables of pieces in its own scope, and not in one within it. */
  sweep(kernel: Kernel, count: number, run: (sink: Sink) => void): void {
    const { wasm } = kernel;
    const scattered: [sums: Float64Array, banks: Address][] = [];
    run({
      open: (table) => {
        if (!this.isWanted(table)) return undefined;
        const sums = this.sumsOf(table);
        let banks: Address | undefined;
        return {
          add(entry, x, y, scale = 1) {
            sums[entry] += scale * weightedTotal(kernel, x, y, count);
          },
          addToPieces(first, places, x, y, scale) {
            if (banks === undefined) scattered.push([sums, (banks = kernel.filled(2 * sums.length, 0))]);
            const [even, odd] = [doubleAt(banks, first), doubleAt(banks, sums.length + first)];
            wasm.scatterPieces(even, odd, places, x, y, count, scale);
          },
        };
      },
    });
    for (const [sums, banks] of scattered) {
      const both = kernel.view(banks, 2 * sums.length);
      for (let entry = 0; entry < sums.length; entry++) sums[entry] += both[entry] + both[sums.length + entry];
    }
  }
}
