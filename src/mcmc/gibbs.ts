// The conditional distributions of a Gibbs sampler, compiled for `assembly/mcmc/gibbs.ts`.
import * as v from "valibot";
import { invalid, type WasmonteError } from "../errors.js";
import {
  build,
  compileExpressions,
  type Expression,
  expressionField,
  number,
  parseExpression,
  type Program,
} from "../expression/index.js";
import { GibbsConditional, GibbsDistribution } from "../generated/kernel-layouts.js";
import { NO_ADDRESS } from "../kernel/address.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { packStructs } from "../kernel/struct.js";
import { BlockSampler } from "../samplers/core/sampler.js";
import { showPoint } from "../samplers/density/log-density.js";
import { either, real, whole } from "../validation/fields.js";
import { lookUpType, parseOptions, type SpecOf } from "../validation/parse.js";
import type { Target } from "./target.js";

const term = /* @__PURE__ */ either(real(), expressionField());
const shift = /* @__PURE__ */ v.optional(term, 0);

interface Limits {
  min: number;
  max: number;
  isWhole?: boolean;
}

const POSITION = { min: -1e100, max: 1e100 };
const SCALE = { min: 0, max: 1e100 };
const SHAPE = { min: 1e-60, max: 1e15 };
const COUNT = { min: 0, max: 1e15 };

/** `limits` has a distribution's parameters in the order that the kernel takes them. */
const DISTRIBUTIONS = {
  normal: {
    schema: v.strictObject({ mean: v.optional(term, 0), sd: v.optional(term, 1), shift }),
    limits: { mean: POSITION, sd: SCALE },
  },
  uniform: {
    schema: v.strictObject({ min: v.optional(term, 0), max: v.optional(term, 1), shift }),
    limits: { min: POSITION, max: POSITION },
  },
  gamma: {
    schema: v.strictObject({ shape: term, scale: v.optional(term, 1), shift }),
    limits: { shape: SHAPE, scale: SCALE },
  },
  inverseGamma: {
    schema: v.strictObject({ shape: term, scale: v.optional(term, 1), shift }),
    limits: { shape: { ...SHAPE, min: 0.1 }, scale: SCALE },
  },
  beta: { schema: v.strictObject({ alpha: term, beta: term, shift }), limits: { alpha: SHAPE, beta: SHAPE } },
  binomial: {
    schema: v.strictObject({ n: term, p: term, shift }),
    limits: { n: { ...COUNT, isWhole: true }, p: { min: 0, max: 1 } },
  },
  poisson: { schema: v.strictObject({ mean: term, shift }), limits: { mean: COUNT } },
};

/**
 * The distribution of one coordinate given the others: a named distribution whose parameters are numbers or expressions, plus an optional
 * `shift`. `"slice"` moves the coordinate by slice sampling on the target instead.
 */
export type Conditional = SpecOf<typeof DISTRIBUTIONS> | "slice";

interface Parameter extends Limits {
  field: string;
  tree: Expression;
  /** A parameter that this one may not be below. */
  floor?: Expression;
}

/** 1 where the parameter is in range, and otherwise 0. */
function inRange({ tree, min, max, isWhole, floor }: Parameter): Expression {
  const within = build("*", build("<=", floor ?? number(min), tree), build("<=", tree, number(max)));
  return isWhole ? build("*", within, build("<=", tree, build("floor", tree))) : within;
}

function compile(
  spec: Conditional,
  coordinate: number,
  target: Target,
): { distribution: number; program: Program; parameters: Parameter[] } {
  const owner = `conditionals[${coordinate}]`;
  if (spec instanceof BlockSampler) throw invalid(owner, spec, 'plain data, such as { type: "normal", mean: "x2" }');
  const { type, entry, fields } = lookUpType<(typeof DISTRIBUTIONS)[keyof typeof DISTRIBUTIONS]>(
    DISTRIBUTIONS,
    spec,
    owner,
  );
  const given = parseOptions(entry.schema, fields, owner) as Record<string, number | string>;
  // A distribution that depends on the coordinate's own last value is no conditional distribution.
  const variables = target.variables.filter((_, i) => i !== coordinate);
  const parameters = Object.entries({ ...entry.limits, shift: POSITION }).map(([name, limits]): Parameter => {
    const [value, field] = [given[name], `${owner}.${name}`];
    const scope = { variables, parameters: target.parameters, field };
    return { ...limits, field, tree: typeof value === "number" ? number(value) : parseExpression(value, scope) };
  });
  if (type === "uniform") parameters[1].floor = parameters[0].tree;
  const isValid = parameters.map(inRange).reduce((all, each) => build("*", all, each));
  const trees = parameters.map(({ tree }) => tree);
  const program = compileExpressions([isValid, trees[0], trees[1], trees[trees.length - 1]], target.variables);
  return { distribution: GibbsDistribution[type as keyof typeof DISTRIBUTIONS], program, parameters };
}

export class Conditionals {
  private readonly compiled: (ReturnType<typeof compile> | undefined)[];

  constructor(
    specs: readonly Conditional[],
    private readonly target: Target,
  ) {
    const dimension = target.variables.length;
    if (specs.length !== dimension) {
      throw invalid("conditionals.length", specs.length, `${dimension}, one for each coordinate`);
    }
    this.compiled = specs.map((spec, i) => (spec === "slice" ? undefined : compile(spec, i, target)));
  }

  /** A `GibbsConditional` for each coordinate. */
  address(kernel: Kernel): Address {
    const structs = this.compiled.map((each) => ({
      distribution: each?.distribution ?? 0,
      program: each?.program.address(kernel) ?? NO_ADDRESS,
    }));
    return kernel.copyIn(packStructs(GibbsConditional, structs));
  }

  /** The error for the parameter that is out of range at this point. */
  refusal(coordinate: number, point: Float64Array): WasmonteError {
    const valueOf = (tree: Expression): number => compileExpressions(tree, this.target.variables).evaluate(...point);
    const { field, tree, min, max, isWhole, floor } = this.compiled[coordinate]!.parameters.find(
      (parameter) => !valueOf(inRange(parameter)),
    )!;
    const { expected } = (isWhole ? whole : real)({ min: floor ? valueOf(floor) : min, max }).info;
    return invalid(field, valueOf(tree), `${expected} at ${showPoint(point)}`);
  }
}
