import { bytesOf } from "../../kernel/address.js";
import { BLOCK } from "../../kernel/blocks.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { PointSampler } from "../core/sampler.js";

/** Even in many dimensions, a block has enough draws to fill the kernels' vectors. */
const LEAST_DRAWS = 16;

/** A sampler of vectors that keeps a column for each coordinate, and can also draw by inversion from given uniforms. */
export abstract class ColumnSampler extends PointSampler {
  /** The columns that `fromUniforms` reads. */
  abstract readonly uniformsPerDraw: number;

  /**
   * Turns columns of uniforms into the `dimension` columns of `count` draws, with no rejection, as quasi-random points
   * need. Column i of either array starts at i · `columnBytes`. The uniforms are left as they are, and `out` is apart
   * from them. It runs inside a scope.
   */
  abstract fromUniforms(kernel: Kernel, uniforms: Address, out: Address, count: number, columnBytes: number): void;

  /** `draw`, with the coordinates as columns. */
  drawColumns(kernel: Kernel, stream: Address, out: Address, count: number, columnBytes: number): void {
    const width = this.uniformsPerDraw;
    const uniforms = columnsOf(kernel, width, count, columnBytes, (rows) =>
      kernel.wasm.fillUniforms(stream, rows, width * count),
    );
    this.fromUniforms(kernel, uniforms, out, count, columnBytes);
  }

  override get drawsPerBlock(): number {
    return Math.ceil(BLOCK / this.dimension / LEAST_DRAWS) * LEAST_DRAWS;
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const columnBytes = 32 * (Math.ceil(count / 4) + 1);
    const columns = kernel.allocateBytes(this.dimension * columnBytes);
    this.drawColumns(kernel, stream, columns, count, columnBytes);
    kernel.wasm.transposeBlock(columns, columnBytes, out, bytesOf(this.dimension), this.dimension, count);
  }
}

/** The columns of what `fillRows` writes one draw after another: that order is what lets calls be split anywhere. */
export function columnsOf(
  kernel: Kernel,
  width: number,
  count: number,
  columnBytes: number,
  fillRows: (rows: Address) => void,
): Address {
  const rows = kernel.allocate(width * count);
  const columns = kernel.allocateBytes(width * columnBytes);
  fillRows(rows);
  kernel.wasm.transposeBlock(rows, bytesOf(width), columns, columnBytes, count, width);
  return columns;
}
