// A contract on a time grid: its script reads the assets' rows, and discounts each payment from the row of its time.
import type { Address } from "../../../kernel/address.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import {
  type CompiledScript,
  compileScript,
  readsOnlyExtremes,
  type ScriptBindings,
  type ScriptScope,
  type Statement,
  template,
} from "../../../script/index.js";
import { rowsOf } from "../../models/grid.js";
import { constantRows, type PathData, type Paths } from "../../models/paths.js";
import { type Clause, type ScriptContract, paymentsOn } from "./contract.js";
import { programOf, type Reading } from "./program.js";

export const DISCOUNTS = "$discounts";

export function statesName(asset: number): string {
  return `$states${asset}`;
}

export interface GridProgram {
  statements: Statement[];
  scope: ScriptScope;
  script: CompiledScript;
}

export class GridContract {
  /** The row of each of the contract's dates. */
  readonly rows: Int32Array;
  /** The rows at which something may be paid. Only they get a row of the matrix `$discounts`. */
  readonly paymentRows: number[];
  /** For each clause, on each date, its row of that matrix, from 1. */
  private readonly discountIndices = new Map<Clause, number[]>();
  private readonly assets: number[];

  constructor(
    readonly contract: ScriptContract,
    times: readonly number[],
  ) {
    const { dates, clauses, assets } = contract;
    this.rows = rowsOf(contract.times, times);
    this.assets = [...new Set(assets.values())];
    for (const clause of clauses.values())
      this.discountIndices.set(
        clause,
        dates.map(() => 1),
      );
    const indices = new Map<number, number>();
    for (const [i, date] of dates.entries()) {
      for (const { clause, due } of paymentsOn(contract, date)) {
        const [row] = rowsOf([due], times);
        indices.set(row, indices.get(row) ?? indices.size + 1);
        this.discountIndices.get(clause)![i] = indices.get(row)!;
      }
    }
    this.paymentRows = [...indices.keys()];
  }

  /** The formula of a clause's `amount` in today's money. */
  discounted(clause: Clause): string {
    return `amount * ${DISCOUNTS}[$due${[...this.discountIndices.keys()].indexOf(clause)}[$date]]`;
  }

  payment(clause: Clause): Statement[] {
    return template(`$paid = $paid + ($alive ? ${this.discounted(clause)} : 0)`, { amount: clause.amount });
  }

  /**
   * Compiles the contract, after the statements `first`. Only the paths say whether their rows are logarithms, so the
   * program is given for a scale. The usual one is compiled at once, which checks the script's names.
   */
  compile(clauses: Omit<Reading, "asset">, first: Statement[] = []): (scale: PathData["scale"]) => GridProgram {
    // The least of several assets, taken by logarithms, is a rounding away from the asset itself: `worst == S_1` would fail.
    const { events, assets } = this.contract;
    const isByLogarithm = this.assets.length === 1 || readsOnlyExtremes(events.flat(), new Set(assets.keys()));
    const programFor = (scale: PathData["scale"]): GridProgram => {
      const asset = (index: number): string => {
        const state = `${statesName(index)}[$rows[$date]]`;
        return scale === "log" ? `$spot${index} * exp(${state})` : state;
      };
      const program = programOf(this.contract, this.contract.dates, { ...clauses, asset });
      const due = [...this.discountIndices.values()].map((list, i) => [`$due${i}`, list]);
      const spots = this.assets.map((index) => `$spot${index}`);
      const scope = {
        ...program.scope,
        data: { ...program.scope.data, ...Object.fromEntries(due), $rows: this.rows.map((row) => row + 1) },
        inputs: spots,
        scales: isByLogarithm ? spots : [],
        matrices: [...this.assets.map(statesName), DISCOUNTS],
        results: ["$paid"],
      };
      const statements = [...first, ...program.statements];
      return { statements, scope, script: compileScript(statements, scope) };
    };
    const programs: Partial<Record<PathData["scale"], GridProgram>> = { log: programFor("log") };
    return (scale) => (programs[scale] ??= programFor(scale));
  }

  /** The matrices are each asset's, and then the discount factors. */
  bindings(paths: Paths): Required<Pick<ScriptBindings, "count" | "inputs" | "matrices">> {
    const { spots, states, steps } = paths.data;
    return {
      count: paths.count,
      inputs: spots.map((scalar) => ({ scalar })),
      matrices: [
        ...states.map((address) => ({ address, rows: steps + 1 })),
        { address: this.discounts(paths), rows: this.paymentRows.length },
      ],
    };
  }

  private discounts({ kernel, count, data: { deflators } }: Paths): Address {
    const { paymentRows } = this;
    if (typeof deflators !== "number")
      return constantRows(
        kernel,
        paymentRows.map((row) => deflators[row]),
        count,
      );
    const matrix = allocateRows(kernel, paymentRows.length);
    paymentRows.forEach((row, i) => kernel.wasm.affineBlock(rowAt(deflators, row), rowAt(matrix, i), count, 1, 0));
    return matrix;
  }
}
