// A log-density that sums over data, as `assembly/mcmc/data-sums.ts` evaluates it.
import { compileExpressions, type Program, withSafeLogs } from "../expression/index.js";
import { DataSum } from "../generated/kernel-layouts.js";
import { NO_ADDRESS } from "../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { allocateRows } from "../kernel/rows.js";
import { newStruct } from "../kernel/struct.js";
import { Table } from "../kernel/table.js";
import type { Vector } from "../numerics/linalg/vectors.js";
import { hasBranches } from "../samplers/density/cliffs.js";
import { type FormulaSpec, LogDensity } from "../samplers/density/log-density.js";
import { type DataLists, parseOverData } from "./data-formula.js";

/** Its `variables` are the coordinates and then the sums, which is what its `program` reads. */
export class DataLogDensity extends LogDensity {
  /** Whether a term has a condition in it, which `written` does not show. */
  readonly hasHiddenBranches: boolean;
  /** The operations on lanes in one evaluation. */
  readonly work: number;
  private readonly sums: { term: Program; lists: Table[] }[];

  constructor(options: FormulaSpec, coordinates: readonly string[], data: DataLists) {
    const { pdf, logPdf = "", parameters } = options;
    const scope = { variables: coordinates, parameters, field: pdf === undefined ? "logPdf" : "pdf" };
    const { tree, sums } = parseOverData(pdf ?? logPdf, scope, data);
    const variables = [...coordinates, ...sums.map(({ name }) => name)];
    super(options, variables, "", undefined, tree);
    const tables = new Map(Object.entries(data).map(([name, list]) => [name, new Table(list)]));
    this.sums = sums.map(({ term, lists }, k) => ({
      term: compileExpressions(withSafeLogs(term), [...variables.slice(0, coordinates.length + k), ...lists]),
      lists: lists.map((name) => tables.get(name)!),
    }));
    this.hasHiddenBranches = sums.some(({ term }) => hasBranches(term));
    this.work = this.sums.reduce(
      (all, { term, lists }) => all + (1 + term.routine.instructionCount) * lists[0].data.length,
      0,
    );
  }

  /** The first of its `DataSum`s, until the scope ends. */
  layOutSums(kernel: Kernel): Address {
    const spare = allocateRows(kernel);
    return this.sums.reduceRight(
      (next, { term: { routine }, lists }) =>
        newStruct(kernel, DataSum, {
          machine: routine.open(kernel, 0),
          resultSlot: routine.resultSlots[0],
          spare,
          lists: kernel.copyInWords(lists.map((list) => list.address(kernel))),
          listCount: lists.length,
          rowCount: lists[0].data.length,
          next,
        }),
      NO_ADDRESS,
    );
  }

  override valuesAt(point: Vector): Vector {
    return withKernel((kernel) => {
      const values = kernel.allocate(this.variables.length);
      kernel.writeAll(values, point);
      kernel.wasm.appendDataSums(this.layOutSums(kernel), values, point.length);
      return Array.from(kernel.view(values, this.variables.length));
    });
  }
}
