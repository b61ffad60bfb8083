// A hat as `assembly/samplers/gars/gars.ts` reads it, and a block of trials under it.
import { PackedGarsPiece } from "../../generated/kernel-layouts.js";
import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { packStructs } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { exp } from "../../numerics/elementary.js";
import { cumulativeShares } from "../../numerics/running-sum.js";
import { guideCells } from "../density/guide-table.js";
import type { NamedDistribution } from "../distributions/parts/distribution.js";
import { clampTo } from "./arcs.js";
import { ceilingFor, type GarsHat } from "./hat.js";
import type { GarsPiece, FactorStep } from "./piece.js";
import type { Potential } from "./potential.js";

/** A candidate's uniforms, in order: for its piece, its point and its level. */
const [POINT, LEVEL, UNIFORMS] = [1, 2, 3];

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
    const ends = cumulativeShares(pieces.map(({ logMass }) => exp(logMass - logArea)));
    const structs = pieces.map(({ exponential, anchor, span, bend, logHeight, from, to }, i) => {
      return { end: ends[i], exponential: Number(exponential), anchor, span, bend, logHeight, from, to };
    });
    this.table = new Table(packStructs(PackedGarsPiece, structs));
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
      const trials = { points, logHats, levels: doubleAt(uniforms, LEVEL), stride: UNIFORMS, ceiling: this.ceiling };
      return this.potential.keepAccepted(kernel, trials, out, count);
    } finally {
      kernel.leave(mark);
    }
  }

  private placeInSteps(kernel: Kernel, uniforms: Address, points: Address, indices: Address, count: number): void {
    for (let i = 0; i < count; i++) {
      const step = this.pieces[kernel.readWord(indices, i)].step as FactorStep;
      const x = step.narrow
        ? step.pointAt(kernel.read(uniforms, UNIFORMS * i + POINT))
        : clampTo(step, kernel.read(points, i));
      kernel.write(points, i, x);
    }
  }
}
