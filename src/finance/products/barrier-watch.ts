import { wordAt } from "../../kernel/address.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import { scheduleKey } from "../models/grid.js";
import type { Paths } from "../models/paths.js";

/** Watches the first asset for a barrier above it (`side` 1) or below it (−1): at some rows, or else all the time. */
export class BarrierWatch {
  private readonly rows: Table<Int32Array> | undefined;
  private readonly key: string;

  constructor(
    private readonly level: number,
    private readonly side: number,
    rows: Int32Array | undefined,
  ) {
    this.rows = rows && new Table(rows);
    this.key = `survival ${side} ${level} ${rows && scheduleKey(rows)}`;
  }

  /** The shared row of the chance, given the path's points, that it never touches the barrier. */
  survival(paths: Paths): Address {
    return paths.shared(this.key, () => {
      const survival = paths.kernel.filled(LANES, 1);
      this.watch(paths, survival, 0, this.looks(paths));
      return survival;
    });
  }

  /** A new row of today's value of 1 paid at the first touch. Continuous watching takes two uniforms for each step. */
  discountAtHit(paths: Paths, uniforms: Address): Address {
    const { kernel, count, data } = paths;
    const { wasm } = kernel;
    const [total, survival, hits] = [kernel.filled(LANES, 0), kernel.filled(LANES, 1), allocateRows(kernel)];
    const [deflators, draws] = [allocateRows(kernel, 2), allocateRows(kernel, 2)];
    for (let look = 0; look < this.looks(paths); look++) {
      wasm.affineBlock(survival, hits, count, 1, 0);
      this.watch(paths, survival, look, 1);
      wasm.addScaledBlock(survival, hits, count, -1);
      if (this.rows) {
        paths.discount(hits, this.rows.data[look]);
      } else {
        for (const end of [0, 1]) {
          kernel.view(rowAt(deflators, end), count).fill(1);
          paths.discount(rowAt(deflators, end), look + end);
          wasm.affineBlock(rowAt(uniforms, 2 * look + end), rowAt(draws, end), count, 1, 0);
        }
        wasm.normalQuantileBlock(draws, draws, count);
        const [path, variances] = [rowAt(data.states[0], look), rowAt(paths.variances(), look)];
        wasm.discountHits(path, variances, deflators, draws, hits, count, paths.stateOf(this.level));
      }
      wasm.addScaledBlock(hits, total, count, 1);
    }
    return total;
  }

  /** A look is a date, or a whole step. */
  private looks(paths: Paths): number {
    return this.rows?.data.length ?? paths.data.steps;
  }

  private watch(paths: Paths, survival: Address, first: number, looks: number): void {
    const { kernel, count, data } = paths;
    const [path, bound] = [data.states[0], paths.stateOf(this.level)];
    if (this.rows) {
      kernel.wasm.watchDates(path, wordAt(this.rows.address(kernel), first), looks, survival, count, bound, this.side);
    } else {
      kernel.wasm.watchBridges(
        rowAt(path, first),
        rowAt(paths.variances(), first),
        looks,
        survival,
        count,
        bound,
        this.side,
      );
    }
  }
}
