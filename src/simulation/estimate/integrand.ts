// What `estimate` averages: the user's functions of the inputs, a block at a time.
import type { SegmentDraws } from "../../engine/estimation.js";
import { invalid } from "../../errors.js";
import { compileExpressions, parseExpression } from "../../expression/index.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import type { Layout } from "../../samplers/core/draws.js";
import { type InputSpecs, inputsOf } from "./inputs.js";

/** An expression; or a function of the variables by name, which keeps the job on the calling thread. */
export type Formula = string | ((variables: Record<string, number>) => number | boolean);

export interface IntegrandSpec extends InputSpecs {
  /** `field` is what messages call the formula. */
  outputs: { name: string; field: string; formula: Formula }[];
  controls: { formula: Formula; mean: number }[];
  parameters?: Readonly<Record<string, number>>;
  /** What a mean is multiplied by to give the integral over the box. */
  volume: number;
  byInversion: boolean;
}

export interface Integrand {
  variables: number;
  layout: Layout;
  /** New rows, as the formulas give them: neither weighted nor centred. */
  evaluate(kernel: Kernel, draws: SegmentDraws): { outputs: Address[]; controls: Address[]; weights?: Address };
}

function callEach(
  kernel: Kernel,
  { formula, field }: { formula: Exclude<Formula, string>; field: string },
  names: readonly string[],
  rows: readonly Address[],
  count: number,
): Address {
  const columns = rows.map((row) => kernel.copyOut(row, count));
  const results = Float64Array.from({ length: count }, (_, lane) => {
    const result = formula(Object.fromEntries(names.map((name, i) => [name, columns[i][lane]])));
    if (typeof result === "number" || typeof result === "boolean") return Number(result);
    throw invalid(field, result, "a function that returns a number or a boolean");
  });
  return kernel.copyIn(results);
}

/** Checks the spec, and throws if it is wrong. */
export function integrandOf(spec: IntegrandSpec): Integrand {
  const { names, uniforms, rows } = inputsOf(spec, spec.byInversion);
  const formulas = [
    ...spec.outputs,
    ...spec.controls.map(({ formula }, i) => ({ formula, field: `controlVariate[${i}].value` })),
  ];
  const trees = formulas.flatMap(({ formula, field }) =>
    typeof formula === "string"
      ? parseExpression(formula, { variables: names, parameters: spec.parameters, field })
      : [],
  );
  const program = trees.length > 0 ? compileExpressions(trees, names) : undefined;

  return {
    variables: names.length,
    layout: { times: [], factors: 0, normals: 0, uniforms },
    evaluate(kernel, draws) {
      const { variables, weights } = rows(kernel, draws);
      const computed = trees.map(() => allocateRows(kernel));
      program?.evaluateBlock(kernel, variables, computed, draws.count);
      const results = formulas.map(({ formula, field }) =>
        typeof formula === "string"
          ? computed.shift()!
          : callEach(kernel, { formula, field }, names, variables, draws.count),
      );
      if (weights !== undefined) for (const row of results) kernel.wasm.dropUnweighted(row, weights, draws.count);
      return { outputs: results.slice(0, spec.outputs.length), controls: results.slice(spec.outputs.length), weights };
    },
  };
}
