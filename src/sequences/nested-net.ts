import { KEY_GROUP_BYTES } from "../generated/kernel-layouts.js";
import { WORD_BYTES } from "../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { Table } from "../kernel/table.js";
import { type Rng, streamOf } from "../random/rng.js";
import type { BinaryNet } from "./binary-net.js";
import { type ColumnSource, type RowSource, rowsPerBlock, type RowWriter } from "./sequence.js";

/** The first `dimension` coordinates of a net, under a nested scramble drawn from `rng`. */
export class NestedNet implements ColumnSource, RowSource {
  readonly rowsPerBlock: number;
  private readonly keys: Table<Uint8Array>;

  constructor(
    private readonly net: BinaryNet,
    private readonly dimension: number,
    rng: Rng,
  ) {
    this.rowsPerBlock = rowsPerBlock(dimension);
    const bytes = Math.ceil(dimension / 4) * KEY_GROUP_BYTES;
    this.keys = withKernel((kernel) => {
      const keys = kernel.allocateBytes(bytes);
      kernel.wasm.drawNestedKeys(streamOf(rng), keys, dimension);
      return new Table(kernel.copyOutBytes(keys, bytes));
    });
  }

  fillColumns(kernel: Kernel, start: number, count: number, out: Address, columnBytes: number): void {
    const { net, keys, dimension } = this;
    const directions = net.directions.address(kernel);
    const rowBytes = WORD_BYTES * net.width;
    kernel.wasm.nestedNetColumns(directions, rowBytes, keys.address(kernel), dimension, start, count, out, columnBytes);
  }

  openRows(kernel: Kernel, start: number): RowWriter {
    const { net, dimension } = this;
    const directions = net.directions.address(kernel);
    const rowBytes = WORD_BYTES * net.width;
    const keys = this.keys.address(kernel);
    const state = kernel.allocate(dimension);
    kernel.wasm.seekNestedNet(directions, rowBytes, dimension, start, state);
    return (first, count, out) =>
      kernel.wasm.nestedNetRows(directions, rowBytes, keys, dimension, state, first, count, out);
  }
}
