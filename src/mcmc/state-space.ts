// A hidden Markov model, written as expressions.
import * as v from "valibot";
import { invalid, show, WasmonteError } from "../errors.js";
import {
  compileExpressions,
  expressionField,
  namedField,
  parametersField,
  parseExpression,
  type Program,
  withSafeLogs,
} from "../expression/index.js";
import type { ScalarSampler } from "../samplers/core/sampler.js";
import { samplerField } from "../samplers/density/nested.js";
import { field } from "../validation/fields.js";
import { numbers } from "../validation/numbers.js";

const MOST_NAMES = 32;

const seriesField = /* @__PURE__ */ field<ArrayLike<number | null>>(numbers().info, numbers().accepts);

export const stateSpaceFields = {
  /** Up to 32 samplers by name. Each is drawn afresh for every particle at every time. */
  noise: namedField(samplerField(), MOST_NAMES),
  /** Up to 32 hidden variables by name, each with its value at the first time: an expression in the noise. */
  initial: namedField(expressionField(), MOST_NAMES),
  /** The next value of each: an expression in their last values, the noise and `t`, the index of the new time. */
  transition: namedField(expressionField(), MOST_NAMES),
  /** The log-density of one time's observations: an expression in them, the hidden variables and `t`. */
  logLikelihood: expressionField(),
  /** Up to 32 series of the same length, by name. A time at which any is `null` is skipped. */
  observations: namedField(seriesField, MOST_NAMES),
  /** Named numbers for the expressions to use. */
  parameters: v.optional(parametersField()),
};

export interface StateSpace {
  names: string[];
  noises: ScalarSampler[];
  series: ArrayLike<number | null>[];
  /** Both read the hidden variables, the noise and the time, in that order. */
  initial: Program;
  transition: Program;
  /** It reads the hidden variables, the observations and the time. */
  logLikelihood: Program;
}

function checkSeries(observations: Readonly<Record<string, ArrayLike<number | null>>>): void {
  const [{ length }] = Object.values(observations);
  for (const [name, series] of Object.entries(observations)) {
    if (series.length !== length) {
      throw invalid(`observations.${name}.length`, series.length, `${length}, as for the first`);
    }
    for (let t = 0; t < length; t++) {
      if (series[t] === null || Number.isFinite(series[t])) continue;
      throw invalid(`observations.${name}[${t}]`, series[t], "a finite number, or null if it is missing");
    }
  }
}

export function stateSpaceOf(model: v.InferOutput<v.ObjectSchema<typeof stateSpaceFields, undefined>>): StateSpace {
  const { noise, initial, transition, observations, parameters } = model;
  const [names, noises, observed] = [initial, noise, observations].map((each) => Object.keys(each));
  const all = [...names, ...noises, ...observed, "t"];
  const twice = all.find((name, i) => all.lastIndexOf(name) !== i);
  if (twice !== undefined) {
    const message = `${show(twice)} names two things among initial, noise, observations and the time t. Rename one.`;
    throw new WasmonteError("invalid-argument", message);
  }
  if (Object.keys(transition).length !== names.length || !names.every((name) => Object.hasOwn(transition, name))) {
    throw invalid("transition", Object.keys(transition), `an object with the names of initial, ${show(names)}`);
  }
  checkSeries(observations);

  const moving = [...names, ...noises, "t"];
  const compile = (owner: "initial" | "transition", variables: string[]): Program =>
    compileExpressions(
      names.map((name) => parseExpression(model[owner][name], { variables, parameters, field: `${owner}.${name}` })),
      moving,
    );
  const variables = [...names, ...observed, "t"];
  const likelihood = parseExpression(model.logLikelihood, { variables, parameters, field: "logLikelihood" });
  return {
    names,
    noises: Object.values(noise) as ScalarSampler[],
    series: Object.values(observations),
    initial: compile("initial", noises),
    transition: compile("transition", moving),
    logLikelihood: compileExpressions(withSafeLogs(likelihood), variables),
  };
}
