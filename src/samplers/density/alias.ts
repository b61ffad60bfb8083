// Walker's alias table, built in linear time (Vose 1991).
import { AliasColumn } from "../../generated/kernel-layouts.js";
import { WORD_BYTES } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { doublesIn, indicesOf, tableMemory } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { runningSums } from "../../numerics/running-sum.js";

const COLUMN = /* @__PURE__ */ indicesOf(AliasColumn);

/** Draws the indices 0, 1, … in proportion to some weights, in constant time. */
export class AliasTable {
  private readonly columns: Table;
  private readonly size: number;

  /** The weights are finite, none is negative, and their sum is positive and finite. */
  constructor(weights: Float64Array) {
    const size = (this.size = weights.length);
    const total = runningSums(weights)[size - 1];
    const heights = weights.map((weight) => (weight / total) * size);
    const { f64: doubles, i32: words } = tableMemory(AliasColumn.bytes * size);
    const [columnDoubles, columnWords] = [doublesIn(AliasColumn), AliasColumn.bytes / WORD_BYTES];
    // Two stacks in one array: the short columns from its start, and the tall ones from its end.
    const stacks = new Int32Array(size);
    let [shortEnd, tallStart] = [0, size];
    for (let i = 0; i < size; i++) {
      stacks[heights[i] < 1 ? shortEnd++ : --tallStart] = i;
      // A column that rounding leaves without a partner is all but full, and is its own alias.
      words[columnWords * i + COLUMN.alias] = i;
    }
    while (shortEnd > 0 && tallStart < size) {
      const short = stacks[--shortEnd];
      const tall = stacks[tallStart];
      doubles[columnDoubles * short + COLUMN.share] = heights[short];
      words[columnWords * short + COLUMN.alias] = tall;
      heights[tall] = heights[tall] + heights[short] - 1;
      if (heights[tall] < 1) stacks[shortEnd++] = stacks[tallStart++];
    }
    this.columns = new Table(doubles);
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    kernel.wasm.fillAlias(stream, this.columns.address(kernel), this.size, out, count);
  }
}
