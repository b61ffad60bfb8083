// A density in several dimensions, with its gradient and its domain, as a user describes it.
import * as v from "valibot";
import { invalid, show, WasmonteError } from "../../errors.js";
import {
  compileExpressions,
  differentiate,
  expressionField,
  logOf,
  parametersField,
  parseExpression,
  type Program,
  withSafeLogs,
} from "../../expression/index.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { rowAt } from "../../kernel/rows.js";
import { log } from "../../numerics/elementary.js";
import { type Vector, zeros } from "../../numerics/linalg/vectors.js";
import { either, type Field, field } from "../../validation/fields.js";
import { boundsField, readRegion, regionField, type Wall } from "./walls.js";

type PointFunction<Result> = (x: Float64Array) => Result;

function functionField<Result>(): Field<PointFunction<Result>> {
  return field({ kinds: [], expected: "a function" }, (x) => typeof x === "function");
}

export const pointDensityFields = {
  /** The density, as an expression in `x1`, `x2`, … or a function. It need not integrate to 1. Give this or `logPdf`. */
  pdf: v.optional(either(expressionField(), functionField<number>())),
  /** The logarithm of the density, up to a constant: −Infinity where the density is zero. */
  logPdf: v.optional(either(expressionField(), functionField<number>())),
  /** The gradient of the logarithm of the density. A function needs it; an expression is differentiated. */
  gradient: v.optional(functionField<ArrayLike<number>>()),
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
export class PointDensity {
  readonly dimension: number;
  readonly walls: readonly Wall[];
  readonly start: Vector;
  /** What messages call the formula. */
  readonly field: string;
  /** The options, safe from later changes. */
  private readonly options: Options;
  private readonly programs: { value: Program; tangent: Program } | undefined;

  constructor(
    options: Options,
    readonly owner: string,
  ) {
    const { pdf, logPdf, gradient, parameters, dimension, domain, mode } = options;
    const formula = pdf ?? logPdf;
    if (formula === undefined || (pdf !== undefined && logPdf !== undefined)) {
      throw invalid(`${owner}.logPdf`, logPdf, pdf === undefined ? "given, or else pdf" : "left out when pdf is given");
    }
    if (mode && mode.length !== dimension) throw invalid(`${owner}.mode`, mode, `a list of ${dimension} numbers`);
    const region = domain && readRegion(domain, dimension, `${owner}.domain`);
    this.dimension = dimension;
    this.walls = region?.walls ?? [];
    this.start = mode ? [...mode] : zeros(dimension);
    this.field = `${owner}.${pdf === undefined ? "logPdf" : "pdf"}`;
    this.options = {
      ...options,
      ...(parameters && { parameters: { ...parameters } }),
      ...(region && { domain: region.plain }),
      ...(mode && { mode: this.start }),
    };
    if (typeof formula !== "string") {
      if (!gradient)
        throw invalid(
          `${owner}.gradient`,
          gradient,
          "a function, since the density is one and cannot be differentiated",
        );
      if (parameters) throw invalid(`${owner}.parameters`, parameters, "left out, since only an expression uses them");
      return;
    }
    if (gradient) throw invalid(`${owner}.gradient`, gradient, "left out, since the expression is differentiated");
    const variables = this.start.map((_, i) => `x${i + 1}`);
    const parsed = parseExpression(formula, { variables, parameters, field: this.field });
    const tree = pdf === undefined ? withSafeLogs(parsed) : logOf(parsed);
    this.programs = {
      value: compileExpressions(tree, variables),
      tangent: compileExpressions([tree, ...variables.map((name) => differentiate(tree, name))], variables),
    };
  }

  /** The log-density: NaN where the density is negative or not a number. */
  logPdf(point: Vector): number {
    if (this.programs) return this.programs.value.evaluate(...point);
    const { pdf, logPdf } = this.options;
    const value: unknown = ((pdf ?? logPdf) as PointFunction<number>)(Float64Array.from(point));
    if (typeof value !== "number") throw invalid(`${this.field}(${show(point)})`, value, "a number", "invalid-density");
    return pdf ? log(value) : value;
  }

  /** The tangent at a point, if the log-density and its gradient are finite there. */
  tangentAt(point: Vector): TangentPlane | undefined {
    const program = this.programs?.tangent;
    const value = program ? program.evaluate(...point) : this.logPdf(point);
    if (!Number.isFinite(value)) return undefined;
    const gradient = program ? point.map((_, i) => program.result(i + 1)) : this.givenGradient(point);
    return gradient.every(Number.isFinite) ? { point, value, gradient } : undefined;
  }

  /** `logPdf` of `count` points, which have a row for each coordinate. */
  logPdfBlock(kernel: Kernel, points: Address, out: Address, count: number): void {
    const rows = this.start.map((_, j) => rowAt(points, j));
    if (this.programs) return this.programs.value.evaluateBlock(kernel, rows, [out], count);
    for (let i = 0; i < count; i++) {
      // The function may call the library, which may replace the view of memory.
      const value = this.logPdf(rows.map((row) => kernel.read(row, i)));
      kernel.write(out, i, value);
    }
  }

  refusal(problem: string): WasmonteError {
    return new WasmonteError("invalid-density", `${this.field} ${problem}.`, { field: this.field });
  }

  /** The error for a point where the density is above a hat, or is not a number. */
  failureAt(point: Vector): WasmonteError {
    const place = `at x = [${point.join(", ")}]`;
    if (!(this.logPdf(point) < Infinity)) {
      return this.refusal(
        `gives a density that is negative, infinite or not a number ${place}. Correct it, narrow the domain, or make it zero there with max(0, …)`,
      );
    }
    const causes = this.programs ? "" : ", or its gradient is wrong";
    return this.refusal(
      `is above its hat ${place}, so it is not concave after the transformation${causes}. For heavy tails use coneTdr with a c below 0; for several modes, a Markov chain`,
    );
  }

  /** The options as plain data. It throws for a function. */
  toJSON(): Options {
    if (!this.programs) {
      const expected = 'an expression, such as "-x1^2 - x2^2", to be saved or sent to a worker';
      throw invalid(this.field, this.options.pdf ?? this.options.logPdf, expected, "not-serializable");
    }
    return structuredClone(this.options);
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
