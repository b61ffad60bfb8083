import { withKernel } from "../../src/kernel/kernel.js";
import { allocateRows, rowAt } from "../../src/kernel/rows.js";
import { compileScript, parseScript } from "../../src/script/index.js";

export const parse = (text, dialect) => parseScript(text, { field: "script", ...dialect });

/** A new row of these values. */
export function rowOf(kernel, values) {
  const row = allocateRows(kernel);
  kernel.writeAll(row, values);
  return row;
}

/** Runs a script on one block. `inputs` has a list for each name, with a value for each lane. */
export function run(script, { inputs = {}, results = ["x"], entries = 0, ...scope } = {}) {
  const statements = typeof script === "string" ? parse(script) : script;
  const compiled = compileScript(statements, { ...scope, inputs: Object.keys(inputs), results });
  const count = Object.values(inputs)[0]?.length ?? 1;
  return withKernel((kernel) => {
    const read = (row) => [...kernel.view(row, count)];
    const series = compiled.series.map(() => ({ address: allocateRows(kernel, entries), rows: entries }));
    const rows = Object.values(inputs).map((values) => rowOf(kernel, values));
    const found = compiled.run(kernel, { count, inputs: rows, series }).results;
    return Object.fromEntries([
      ...results.map((name, i) => [name, read(found[i])]),
      ...compiled.series.map((name, i) => [
        name,
        Array.from({ length: entries }, (_, k) => read(rowAt(series[i].address, k))),
      ]),
    ]);
  });
}
