// The user's own equations, dX = drift dt + diffusion dW. Its steps are compiled into one script for a block of paths.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import {
  build,
  compileExpressions,
  type Expression,
  expressionField,
  isName,
  number,
  parametersField,
  parseExpression,
  type Scope,
  variable,
} from "../../../expression/index.js";
import type { Address } from "../../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import type { CompiledScript, RowMatrix } from "../../../script/index.js";
import { either, field, listOf, oneOf, real, text, whole } from "../../../validation/fields.js";
import { agedText, isZeroTree } from "../../market/coefficients.js";
import { aged, discountFactor, raised, rateCurveField, valueAt } from "../../market/curve.js";
import { asList, changeAsset, correlationField, lowerFactor, mapAssets, type PerAsset } from "../assets.js";
import { timeGrid } from "../grid.js";
import type { ModelType } from "../model.js";
import { Paths, rowsFrom } from "../paths.js";
import { dotOf, type SdeSystem, SDE_SCHEMES, sumOf } from "../sde-schemes.js";
import { DT, normalName, readingScript, ROOT_DT, stepScript } from "../sde-script.js";
import { knownDeflators } from "../single-asset.js";

const MAX_VARIABLES = 16;
const RESERVED = ["t", "rate"];

const expressionList = listOf(expressionField(), MAX_VARIABLES);
const expressionMatrix = listOf(expressionList, MAX_VARIABLES);
const expressions = either(expressionField(), expressionList);

const schema = v.strictObject({
  /** The names of the variables, up to 16. Default: `["S"]`. */
  states: v.optional(listOf(text(), MAX_VARIABLES), ["S"]),
  /** Their values today. */
  initial: either(real(), listOf(real(), MAX_VARIABLES)),
  /** An expression for each variable, in the variables, the time `t`, `rate` and the parameters. */
  drift: expressions,
  /** An expression for each variable, which has a Brownian motion of its own; or a row for each, with one for each motion. */
  diffusion: either(
    expressions,
    field<readonly (readonly string[])[]>(
      { kinds: ["matrix"], expected: "a matrix of them" },
      expressionMatrix.accepts,
    ),
  ),
  /** Of the Brownian motions: a matrix, or one number for every pair. Default: 0. */
  correlation: v.optional(correlationField, 0),
  /** Named numbers for the expressions. Vega moves the one called `volatility`. */
  parameters: v.optional(parametersField()),
  /** The rate that discounts payments, or a curve. It is in the drift only where you write it there. Default: 0. */
  rate: v.optional(rateCurveField, 0),
  /** How many of the variables, from the first, products see as assets. Default: 1. */
  assets: v.optional(whole({ min: 1, max: MAX_VARIABLES }), 1),
  /** Default: `"euler"`. */
  scheme: v.optional(oneOf(Object.keys(SDE_SCHEMES) as (keyof typeof SDE_SCHEMES)[]), "euler"),
});

type Spec = v.InferOutput<typeof schema>;

function scopeOf({ states, parameters }: Spec, field: string): Scope {
  return { variables: [...states, ...RESERVED], parameters, field: `model.${field}` };
}

function checkNames({ states, parameters = {}, assets }: Spec): void {
  const taken = new Set(RESERVED);
  for (const [i, name] of [...states, ...Object.keys(parameters)].entries()) {
    const expected = `a name of letters, digits and "_" other than ${[...taken].slice(0, 8).join(", ")}`;
    const path = i < states.length ? `model.states[${i}]` : "model.parameters";
    if (!isName(name) || taken.has(name)) throw invalid(path, name, expected);
    taken.add(name);
  }
  if (assets > states.length) throw invalid("model.assets", assets, `at most ${states.length}, the number of states`);
}

function onePerState<T>(value: PerAsset<T>, name: string, { states }: Spec): readonly T[] {
  const list = asList(value);
  if (list.length === states.length) return list;
  throw invalid(`model.${name}`, value, `a list of ${states.length}: one for each of model.states`);
}

/** The equations on independent Brownian motions. Every coefficient must be a number at the start. */
function equationsOf(spec: Spec, initial: readonly number[]): SdeSystem {
  const names = spec.states;
  function parse(source: string, name: string): Expression {
    const scope = scopeOf(spec, name);
    const tree = parseExpression(source, scope);
    const today = compileExpressions(tree, scope.variables).evaluate(...initial, 0, valueAt(spec.rate, 0));
    if (!Number.isFinite(today))
      throw invalid(scope.field, today, "finite at the initial values", "invalid-expression");
    return tree;
  }
  const label = (name: string, i: number): string => (names.length > 1 ? `${name}[${i}]` : name);
  const drifts = onePerState(spec.drift, "drift", spec).map((source, i) => parse(source, label("drift", i)));
  const rows = onePerState<string | readonly string[]>(spec.diffusion, "diffusion", spec).map((row, i) =>
    typeof row === "string"
      ? names.map((_, k) => (k === i ? parse(row, label("diffusion", i)) : number(0)))
      : row.map((source, k) => parse(source, `diffusion[${i}][${k}]`)),
  );
  const factors = rows[0].length;
  const ragged = rows.findIndex((row) => row.length !== factors);
  if (ragged >= 0)
    throw invalid(`model.diffusion[${ragged}]`, spec.diffusion[ragged], `a row of ${factors}, like the first`);
  const lower = lowerFactor(spec.correlation, factors);
  const columns = rows[0].map((_, k) => rows[0].map((_, j) => number(lower[j * factors + k])));
  return { names, drifts, diffusions: rows.map((row) => columns.map((column) => dotOf(row, column))) };
}

function agedSpec(spec: Spec, by: number): Spec {
  const age = (source: string): string => agedText(source, scopeOf(spec, "drift"), by);
  const diffusion = mapAssets<PerAsset<string>>(spec.diffusion, (row) => mapAssets(row, age)) as Spec["diffusion"];
  return { ...spec, rate: aged(spec.rate, by), drift: mapAssets(spec.drift, age), diffusion };
}

export const sde: ModelType<typeof schema> = {
  schema,
  example: { initial: 100, rate: 0.05, drift: "rate * S", diffusion: "0.2 * S" },

  moved(spec, input, by, asset) {
    const { states, initial, rate, parameters } = spec;
    if (input === "spot") return { ...spec, initial: changeAsset(initial, states.length, asset, (x) => x + by) };
    if (input === "rate") return { ...spec, rate: raised(rate, by) };
    if (input === "time") return agedSpec(spec, by);
    if (parameters?.volatility === undefined) return undefined;
    return { ...spec, parameters: { ...parameters, volatility: parameters.volatility + by } };
  },

  create(spec) {
    const { states: names, rate, assets } = spec;
    checkNames(spec);
    const initial = onePerState(spec.initial, "initial", spec);
    const equations = equationsOf(spec, initial);
    const normals = equations.diffusions[0].map((_, k) => normalName(k));
    const factors = normals.length;
    const increments = { dt: variable(DT), dW: normals.map((name) => build("*", variable(name), variable(ROOT_DT))) };
    const ends = SDE_SCHEMES[spec.scheme](equations, increments).map((move, i) => build("+", variable(names[i]), move));
    // 0 · x turns any variable's overflow into a NaN of the assets, which no payoff can take for a number.
    const poison = build(
      "*",
      number(0),
      ends.reduce((sum, end) => build("+", sum, end)),
    );
    const guarded = ends.map((end, i) => (i < assets ? build("+", end, poison) : end));
    const stepVariances = equations.diffusions.map((row) => sumOf([build("*", dotOf(row, row), increments.dt)]));
    const spots = initial.slice(0, assets);

    return {
      spots,
      names,
      deterministic: equations.diffusions.flat().every(isZeroTree),
      discount: (time) => discountFactor(rate, time),
      inputScale: (input) => (input === "volatility" ? Math.abs(spec.parameters?.volatility ?? 0) : undefined),
      scheme(request) {
        const times = timeGrid(request, (horizon) => Math.max(256, 64 * horizon));
        const steps = times.length;
        const deflators = knownDeflators(rate, times);
        const grid = { times, rate, factors };
        let stepper: CompiledScript | undefined;
        const varianceScripts: CompiledScript[] = [];
        return {
          layout: { times, factors, normals: 0, uniforms: 0 },
          biased: true,
          cost: steps * names.length * (4 + 2 * factors),
          simulate(kernel, { brownian, count }) {
            const matrices = initial.map((today) => rowsFrom(kernel, today, steps));
            const noise = { address: brownian, rows: steps * factors };
            const rowsFromStep = (step: number): RowMatrix[] =>
              matrices.map((matrix) => ({ address: rowAt(matrix, step), rows: steps }));

            function variances(asset: number): Address {
              const address = allocateRows(kernel, steps);
              varianceScripts[asset] ??= readingScript(grid, names, stepVariances[asset]);
              varianceScripts[asset].run(kernel, {
                count,
                matrices: [noise, ...rowsFromStep(0)],
                series: [{ address, rows: steps }],
              });
              return address;
            }

            stepper ??= stepScript(grid, names, initial.map(number), guarded);
            stepper.run(kernel, { count, matrices: [noise], series: rowsFromStep(1) });
            const [states, hidden] = [matrices.slice(0, assets), matrices.slice(assets)];
            return new Paths(kernel, { count, steps, spots, scale: "level", states, hidden, variances, deflators });
          },
        };
      },
    };
  },
};
