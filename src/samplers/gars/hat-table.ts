// A hat as `assembly/samplers/gars/gars.ts` reads it, and a block of trials under it.
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { exp } from "../../numerics/elementary.js";
import { runningSums } from "../../numerics/running-sum.js";
import { guideCells } from "../density/guide-table.js";
import type { NamedDistribution } from "../distributions/parts/distribution.js";
import { within } from "./curve.js";
import { ceilingFor, type GarsHat } from "./hat.js";
import type { GarsPiece, FactorStep } from "./piece.js";
import type { Potential } from "./potential.js";

/** A candidate's uniforms, in order: for its piece, its point and its level. */
const [POINT, LEVEL, UNIFORMS] = [1, 2, 3];
const PIECE_DOUBLES = 8;

export class HatTable {
  private readonly pieces: readonly GarsPiece[];
  private readonly table: Table;
  private readonly guide: Table<Int32Array>;
  private readonly ceiling: number;

  constructor(
    { pieces, logArea }: GarsHat,
    private readonly potential: Potential,
    private readonly factor: NamedDistribution | undefined,
    cellsPerPiece: number,
  ) {
    this.pieces = pieces;
    const sums = runningSums(pieces.map(({ logMass }) => exp(logMass - logArea)));
    const ends = sums.map((sum) => sum / sums[sums.length - 1]);
    const doubles = new Float64Array(PIECE_DOUBLES * pieces.length);
    pieces.forEach(({ exponential, anchor, span, bend, logHeight, from, to }, i) =>
      doubles.set([ends[i], Number(exponential), anchor, span, bend, logHeight, from, to], PIECE_DOUBLES * i),
    );
    this.table = new Table(doubles);
    // A power of two, so that u · cells is exact.
    this.guide = new Table(guideCells(ends, 1 << (32 - Math.clz32(cellsPerPiece * pieces.length))));
    this.ceiling = ceilingFor(logArea);
  }

  /** Tries `count` candidates, and returns how many it accepted. They are at `out`, or if none was, the last is. */
  trials(kernel: Kernel, stream: Address, out: Address, count: number): number {
    const { wasm } = kernel;
    const mark = kernel.enter();
    try {
      const [uniforms, points, logHats, indices] = [UNIFORMS, 1, 1, 1].map((size) => kernel.allocate(size * count));
      wasm.fillUniforms(stream, uniforms, UNIFORMS * count);
      const [table, guide] = [this.table.address(kernel), this.guide.address(kernel)];
      wasm.proposeGars(table, guide, this.guide.data.length - 1, uniforms, points, logHats, indices, count);
      if (this.factor) {
        this.factor.invert(kernel, points, points, count);
        this.placeInSteps(kernel, uniforms, points, indices, count);
      }
      const trials = { points, logHats, levels: uniforms + 8 * LEVEL, stride: UNIFORMS, ceiling: this.ceiling };
      return this.potential.keepAccepted(kernel, trials, out, count);
    } finally {
      kernel.leave(mark);
    }
  }

  private placeInSteps(kernel: Kernel, uniforms: Address, points: Address, indices: Address, count: number): void {
    for (let i = 0; i < count; i++) {
      const step = this.pieces[kernel.i32[(indices >> 2) + i]].step as FactorStep;
      const x = step.narrow
        ? step.pointAt(kernel.f64[(uniforms >> 3) + UNIFORMS * i + POINT])
        : within(step, kernel.f64[(points >> 3) + i]);
      kernel.f64[(points >> 3) + i] = x;
    }
  }
}
