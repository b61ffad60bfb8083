// The user's outputs as functions of the inputs, under one set of parameters.
import type { SegmentDraws } from "../../engine/estimation.js";
import type { NamedRows } from "../../engine/outputs/source.js";
import { invalid } from "../../errors.js";
import { compileExpressions, parseExpression } from "../../expression/index.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import type { Layout } from "../../samplers/core/draws.js";

/** An expression; or a function of the variables and of the parameters, which keeps the job on the calling thread. */
export type Formula<Parameters = Readonly<Record<string, number>>> =
  string | ((variables: Record<string, number>, parameters: Parameters) => number | boolean);

export interface NamedFormula {
  name: string;
  /** What messages call it. */
  field: string;
  formula: Formula;
}

/** How a script is run to rank its inputs. All its draws are then pseudo-random, and it reads no design. */
export interface RankingUse {
  /** The draws that get other numbers, by the input that they are from or else by their variable. */
  redrawn?: readonly string[];
  /** Whether the rows of `shownDraws` come after the outputs. */
  showsDraws?: boolean;
}

export interface Evaluator {
  /** The variables that a script draws once in each sample, if they were asked for. */
  shownDraws?: string[];
  /** The normals and uniforms that it reads itself, besides those of the inputs. */
  layout: Pick<Layout, "normals" | "uniforms">;
  /** A guess at the nanoseconds of a sample. */
  cost: number;
  /** The numbers that a sample gives: its outputs, and the entries of its series. */
  width: number;
  /**
   * `variables` has a row for each input's variable, which it must leave as it is. Every scenario gets the same draws
   * and a copy of `draws.rng`, so the count that it takes from that must not depend on the parameters.
   */
  evaluate(kernel: Kernel, draws: SegmentDraws, variables: readonly Address[]): NamedRows[];
}

/** Nanoseconds for each formula, roughly. */
const FORMULA_COST = 5;

function callEach(
  kernel: Kernel,
  { formula, field }: { formula: Exclude<Formula, string>; field: string },
  names: readonly string[],
  rows: readonly Address[],
  count: number,
  parameters: Readonly<Record<string, number>>,
): Address {
  const columns = rows.map((row) => kernel.copyOut(row, count));
  const results = Float64Array.from({ length: count }, (_, lane) => {
    const result = formula(Object.fromEntries(names.map((name, i) => [name, columns[i][lane]])), parameters);
    if (typeof result === "number" || typeof result === "boolean") return Number(result);
    throw invalid(field, result, "a function that returns a number or a boolean");
  });
  return kernel.copyIn(results);
}

/** Checks the formulas, and throws if one is wrong. */
export function formulaEvaluator(
  formulas: readonly NamedFormula[],
  names: readonly string[],
  parameters: Readonly<Record<string, number>>,
): Evaluator {
  const trees = formulas.flatMap(({ formula, field }) =>
    typeof formula === "string" ? parseExpression(formula, { variables: names, parameters, field }) : [],
  );
  const program = trees.length > 0 ? compileExpressions(trees, names) : undefined;
  return {
    layout: { normals: 0, uniforms: 0 },
    cost: FORMULA_COST * formulas.length,
    width: formulas.length,
    evaluate(kernel, { count }, variables) {
      const computed = trees.map(() => allocateRows(kernel));
      program?.evaluateBlock(kernel, variables, computed, count);
      let next = 0;
      return formulas.map(({ name, formula, field }) => ({
        name,
        values:
          typeof formula === "string"
            ? computed[next++]
            : callEach(kernel, { formula, field }, names, variables, count, parameters),
      }));
    },
  };
}
