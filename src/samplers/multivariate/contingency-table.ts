import * as v from "valibot";
import { invalid } from "../../errors.js";
import { doubleAt } from "../../kernel/address.js";
import { Table } from "../../kernel/table.js";
import { whole } from "../../validation/fields.js";
import { vectorOf } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { MAX_MATRIX_SIZE } from "./factor.js";
import { kernelSampler } from "./kernel-sampler.js";

const sumsField = vectorOf(whole({ min: 0, max: 1e12 }), MAX_MATRIX_SIZE);

const schema = v.strictObject({
  /** Up to 500 whole numbers, each up to 1e12. */
  rowSums: sumsField,
  /** Likewise, with the same total. */
  columnSums: sumsField,
});

export type ContingencyTableOptions = v.InferInput<typeof schema>;

/** Two-way tables of counts with these margins, as independent rows and columns would give them, row after row. */
export function contingencyTable(options: ContingencyTableOptions): VectorSampler {
  const { rowSums, columnSums } = parseOptions(schema, options, "contingencyTable");
  const [total, columnTotal] = [rowSums, columnSums].map((sums) => sums.reduce((sum, x) => sum + x));
  if (total !== columnTotal) {
    throw invalid("contingencyTable.columnSums", columnTotal, `a list whose sum is ${total}, like that of rowSums`);
  }
  const [rows, columns] = [rowSums.length, columnSums.length];
  const table = new Table(Float64Array.of(...rowSums, ...columnSums));
  return kernelSampler(
    { type: "contingencyTable", rowSums, columnSums },
    rows * columns,
    (kernel, stream, out, count) => {
      const sums = table.address(kernel);
      kernel.wasm.fillContingencyTables(stream, out, count, sums, rows, doubleAt(sums, rows), columns, total);
    },
  );
}
