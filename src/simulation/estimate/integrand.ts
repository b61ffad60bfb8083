// What `estimate` averages: the inputs, and each scenario's outputs from them, a block at a time.
import type { SegmentDraws } from "../../engine/estimation.js";
import type { OutputBlock } from "../../engine/outputs/source.js";
import { NO_ADDRESS } from "../../kernel/address.js";
import type { Kernel } from "../../kernel/kernel.js";
import { rowAt } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import type { Layout } from "../../samplers/core/draws.js";
import { type Evaluator, formulaEvaluator, type NamedFormula, type RankingUse } from "./evaluator.js";
import { type InputSpecs, inputsOf } from "./inputs.js";
import { scriptEvaluator, type ScriptSpec, type TrialInputs } from "./script-evaluator.js";

export interface IntegrandSpec extends InputSpecs {
  /** Empty if there is a script. */
  outputs: NamedFormula[];
  script?: ScriptSpec;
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
  /** The most numbers that a sample gives in one scenario. */
  width: number;
  evaluate(kernel: Kernel, draws: SegmentDraws): OutputBlock;
}

/** Nanoseconds for each variable, roughly. */
const VARIABLE_COST = 5;

/** A control's mean is known under one set of parameters, so only the first scenario gives them, after its outputs. */
export function evaluatorOf(
  spec: IntegrandSpec,
  names: readonly string[],
  scenario: number,
  ranking?: RankingUse,
): Evaluator {
  const parameters = spec.scenarios[scenario];
  const controls = scenario === 0 ? spec.controls : [];
  if (!spec.script)
    return { ...formulaEvaluator([...spec.outputs, ...controls], names, parameters), width: spec.outputs.length };
  const forTrial: TrialInputs = (kernel, rng, count) =>
    inputsOf(spec, false).rows(kernel, { count, rng, uniforms: NO_ADDRESS }).variables;
  return scriptEvaluator(spec.script, controls, { names, forTrial }, parameters, ranking);
}

/** Checks the spec, and throws if it is wrong. */
export function integrandOf(spec: IntegrandSpec): Integrand {
  const inputs = inputsOf(spec, spec.byInversion);
  const evaluators = spec.scenarios.map((_, scenario) => evaluatorOf(spec, inputs.names, scenario));
  const [normals, uniforms] = (["normals", "uniforms"] as const).map((rows) =>
    Math.max(...evaluators.map(({ layout }) => layout[rows])),
  );

  return {
    layout: { times: [], factors: 0, normals, uniforms: inputs.uniforms + uniforms },
    dimension: inputs.names.length + normals + uniforms + (spec.script ? 1 : 0),
    width: Math.max(...evaluators.map(({ width }) => width)),
    cost: VARIABLE_COST * inputs.names.length + sum(evaluators.map(({ cost }) => cost)),
    evaluate(kernel, draws) {
      const { variables, weights } = inputs.rows(kernel, draws);
      const own = { ...draws, uniforms: rowAt(draws.uniforms, inputs.uniforms) };
      // The copies are made before the first scenario moves the stream on.
      const streams = evaluators.map((_, i) => (i === 0 ? draws.rng : draws.rng.clone()));
      const scenarios = evaluators.map((evaluator, i) =>
        evaluator.evaluate(kernel, { ...own, rng: streams[i] }, variables),
      );
      const controls = scenarios[0].splice(scenarios[0].length - spec.controls.length).map(({ values }) => values);
      return { count: draws.count, scenarios, controls, weights };
    },
  };
}
