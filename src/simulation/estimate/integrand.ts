// What `estimate` averages: the inputs, and each scenario's outputs from them, a block at a time.
import type { SegmentDraws } from "../../engine/estimation.js";
import type { OutputBlock } from "../../engine/outputs/source.js";
import type { Kernel } from "../../kernel/kernel.js";
import { rowAt } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import type { Layout } from "../../samplers/core/draws.js";
import { type Evaluator, formulaEvaluator, type NamedFormula } from "./evaluator.js";
import { type InputSpecs, inputsOf } from "./inputs.js";

export interface IntegrandSpec extends InputSpecs {
  outputs: NamedFormula[];
  controls: NamedFormula[];
  /** The parameters of each scenario. A job without scenarios has one. */
  scenarios: Readonly<Record<string, number>>[];
  byInversion: boolean;
}

export interface Integrand {
  layout: Layout;
  /** Random numbers in a sample, and a guess at its nanoseconds. */
  dimension: number;
  cost: number;
  evaluate(kernel: Kernel, draws: SegmentDraws): OutputBlock;
}

/** Nanoseconds for each variable, roughly. */
const VARIABLE_COST = 5;

function evaluatorOf(
  spec: IntegrandSpec,
  names: readonly string[],
  parameters: Readonly<Record<string, number>>,
): Evaluator {
  return formulaEvaluator(spec.outputs, names, parameters);
}

/** Checks the spec, and throws if it is wrong. */
export function integrandOf(spec: IntegrandSpec): Integrand {
  const inputs = inputsOf(spec, spec.byInversion);
  const evaluators = spec.scenarios.map((parameters) => evaluatorOf(spec, inputs.names, parameters));
  // A control's mean is known under one set of parameters.
  const controls = formulaEvaluator(spec.controls, inputs.names, spec.scenarios[0]);
  const [normals, uniforms] = (["normals", "uniforms"] as const).map((rows) =>
    Math.max(...evaluators.map(({ layout }) => layout[rows])),
  );

  return {
    layout: { times: [], factors: 0, normals, uniforms: inputs.uniforms + uniforms },
    dimension: inputs.names.length + normals + uniforms,
    cost: VARIABLE_COST * inputs.names.length + sum(evaluators.map(({ cost }) => cost)),
    evaluate(kernel, draws) {
      const { variables, weights } = inputs.rows(kernel, draws);
      const own = { ...draws, uniforms: rowAt(draws.uniforms, inputs.uniforms) };
      // The copies are made before the first scenario moves the stream on.
      const streams = evaluators.map((_, i) => (i === 0 ? draws.rng : draws.rng.clone()));
      return {
        count: draws.count,
        scenarios: evaluators.map((evaluator, i) => evaluator.evaluate(kernel, { ...own, rng: streams[i] }, variables)),
        controls: controls.evaluate(kernel, own, variables).map(({ values }) => values),
        weights,
      };
    },
  };
}
