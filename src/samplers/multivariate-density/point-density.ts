// A density in several dimensions, with its gradient and its domain, as a user describes it.
import * as v from "valibot";
import { invalid, show, type WasmonteError } from "../../errors.js";
import { compileExpressions, differentiate, parametersField, type Program } from "../../expression/index.js";
import { type Vector, zeros } from "../../numerics/linalg/vectors.js";
import {
  formulaField,
  type FormulaSpec,
  functionField,
  LogDensity,
  showPoint,
  variablesOf,
} from "../density/log-density.js";
import { boundsField, readRegion, regionField, type Wall } from "./walls.js";

export const pointDensityFields = {
  /** The density, as an expression in `x1`, `x2`, … or a function. It need not integrate to 1. Give this or `logPdf`. */
  pdf: v.optional(formulaField<Float64Array>()),
  /** The logarithm of the density, up to a constant: −Infinity where the density is zero. */
  logPdf: v.optional(formulaField<Float64Array>()),
  /** The gradient of the logarithm of the density. A function needs it; an expression is differentiated. */
  gradient: v.optional(functionField<(x: Float64Array) => ArrayLike<number>>()),
  /** Named numbers that the expression uses. */
  parameters: v.optional(parametersField()),
  /** An interval for each coordinate, where `null` is an unbounded end, or `{ A, b }` for A · x ≤ b. Default: all of space. */
  domain: v.optional(regionField()),
  /** Where the search for the mode starts. The density must be positive there. Default: the origin, or a point of the domain. */
  mode: v.optional(boundsField()),
};

type Options = v.InferOutput<v.ObjectSchema<typeof pointDensityFields, undefined>> & { dimension: number };

/** The log-density at a point, and its gradient there. */
export interface TangentPlane {
  readonly point: Vector;
  readonly value: number;
  readonly gradient: Vector;
}

/** No method here looks at the domain: that is for callers. */
export class PointDensity extends LogDensity {
  readonly dimension: number;
  readonly walls: readonly Wall[];
  readonly start: Vector;
  /** The options, safe from later changes. */
  private readonly options: Options;
  /** The log-density and its gradient, for an expression. */
  private readonly withGradient: Program | undefined;

  constructor(options: Options, owner: string) {
    super(options, variablesOf(options.dimension), owner);
    const { gradient, dimension, domain, mode } = options;
    if (mode && mode.length !== dimension) throw invalid(`${owner}.mode`, mode, `a list of ${dimension} numbers`);
    const region = domain && readRegion(domain, dimension, `${owner}.domain`);
    this.dimension = dimension;
    this.walls = region?.walls ?? [];
    this.start = mode ? [...mode] : zeros(dimension);
    this.options = {
      ...options,
      ...(region && { domain: region.plain }),
      ...(mode && { mode: this.start }),
    };
    const { tree, variables } = this;
    if (!tree === !gradient) {
      const expected = tree
        ? "left out, since the expression is differentiated"
        : "a function, since the density is one and cannot be differentiated";
      throw invalid(`${owner}.gradient`, gradient, expected);
    }
    this.withGradient =
      tree && compileExpressions([tree, ...variables.map((name) => differentiate(tree, name))], variables);
  }

  /** The tangent at a point, if the log-density and its gradient are finite there. */
  tangentAt(point: Vector): TangentPlane | undefined {
    const program = this.withGradient;
    const value = program ? program.evaluate(...point) : this.at(point);
    if (!Number.isFinite(value)) return undefined;
    const gradient = program ? point.map((_, i) => program.result(i + 1)) : this.givenGradient(point);
    return gradient.every(Number.isFinite) ? { point, value, gradient } : undefined;
  }

  /** The error for a point where the density is above a hat, or is not a number. */
  failureAt(point: Vector): WasmonteError {
    const place = `at ${showPoint(point)}`;
    if (!(this.at(point) < Infinity)) {
      return this.refusal(
        `gives a density that is negative, infinite or not a number ${place}. Correct it, narrow the domain, or make it zero there with max(0, …)`,
      );
    }
    const causes = this.program ? "" : ", or its gradient is wrong";
    return this.refusal(
      `is above its hat ${place}, so it is not concave after the transformation${causes}. For heavy tails use coneTdr with a c below 0; for several modes, a Markov chain`,
    );
  }

  override toJSON(): Options & FormulaSpec {
    return structuredClone(Object.assign({ ...this.options }, super.toJSON()));
  }

  private givenGradient(point: Vector): Vector {
    const gradient = this.options.gradient?.(Float64Array.from(point));
    if (gradient?.length === this.dimension) return Array.from(gradient);
    throw invalid(
      `${this.owner}.gradient(${show(point)})`,
      gradient,
      `a list of ${this.dimension} numbers`,
      "invalid-density",
    );
  }
}
