// A density of one or several variables, known up to a constant.
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import {
  compileExpressions,
  expressionField,
  logOf,
  parametersField,
  parseExpression,
  type Program,
  withSafeLogs,
} from "../expression/index.js";
import { log } from "../numerics/elementary.js";
import { boundsOf, type Interval, intervalField } from "../samplers/density/density.js";
import { either, field, listOf } from "../validation/fields.js";

export const MAX_DIMENSION = 100;

export type PointFunction = (point: Float64Array) => number;

/** It gets a number in one dimension, and otherwise a fresh array. The type lets it be written for either. */
type Formula = (x: number & Float64Array) => number;

const formulaField = either(
  expressionField(),
  field<Formula>({ kinds: [], expected: "a function" }, (x) => typeof x === "function"),
);

export const targetFields = {
  /** The density up to a constant, as an expression in `x`, or in `x1`, `x2`, …, or as a function. Give this or `logPdf`. */
  pdf: v.optional(formulaField),
  /** Its logarithm: −Infinity where the density is zero. */
  logPdf: v.optional(formulaField),
  /** Named numbers for the expressions to use. */
  parameters: v.optional(parametersField()),
  /** One open interval for all coordinates, or one for each. `null` is an unbounded end. Default: no bounds. */
  domain: v.optional(either(intervalField(), listOf(intervalField(), MAX_DIMENSION))),
};

export type TargetOptions = v.InferOutput<v.ObjectSchema<typeof targetFields, undefined>>;

export interface Target {
  /** `x`, or `x1`, `x2`, … */
  variables: string[];
  parameters: TargetOptions["parameters"];
  lower: number[];
  upper: number[];
  /** The log-density, and the field that it came from. Only a Gibbs sampler can do without. */
  logDensity: Program | PointFunction | undefined;
  field: string;
}

export function variablesOf(dimension: number): string[] {
  return dimension === 1 ? ["x"] : Array.from({ length: dimension }, (_, i) => `x${i + 1}`);
}

/** One item for each coordinate, from a list of them or from one that serves for all. */
export function perCoordinate<T>(items: readonly T[], dimension: number, field: string): T[] {
  if (items.length === 1) return new Array<T>(dimension).fill(items[0]);
  if (items.length === dimension) return [...items];
  throw invalid(`${field}.length`, items.length, `${dimension}, one for each coordinate`);
}

export function logDensityOf(
  formula: string | Formula,
  scope: Pick<Target, "variables" | "parameters" | "field">,
): Program | PointFunction {
  const { variables, field } = scope;
  if (typeof formula === "string") {
    const tree = parseExpression(formula, scope);
    return compileExpressions(field === "pdf" ? logOf(tree) : withSafeLogs(tree), variables);
  }
  return (point) => {
    const value: unknown = formula((variables.length === 1 ? point[0] : point) as number & Float64Array);
    if (typeof value !== "number") throw invalid(field, value, `a number at ${showPoint(point)}`, "invalid-density");
    return field === "pdf" ? log(value) : value;
  };
}

export function targetOf({ pdf, logPdf, parameters, domain }: TargetOptions, dimension: number, needed = true): Target {
  const formula = pdf ?? logPdf;
  if (formula === undefined ? needed : pdf !== undefined && logPdf !== undefined) {
    const message = `Exactly one of pdf and logPdf is needed, but got ${formula === undefined ? "neither" : "both"}.`;
    throw new WasmonteError("invalid-argument", message, { field: "logPdf" });
  }
  const variables = variablesOf(dimension);
  const field = pdf === undefined ? "logPdf" : "pdf";
  const intervals = (Array.isArray(domain?.[0]) ? domain : [domain ?? [null, null]]) as Interval[];
  const bounds = perCoordinate(intervals, dimension, "domain").map(boundsOf);
  return {
    variables,
    parameters,
    lower: bounds.map(([lower]) => lower),
    upper: bounds.map(([, upper]) => upper),
    logDensity: formula === undefined ? undefined : logDensityOf(formula, { variables, parameters, field }),
    field,
  };
}

/** A point as a message shows it. */
export function showPoint(point: ArrayLike<number>): string {
  const shown = Array.from(point).slice(0, 8).join(", ");
  return point.length === 1 ? `x = ${shown}` : `(${shown}${point.length > 8 ? ", …" : ""})`;
}

export function ranOff(point: ArrayLike<number>): WasmonteError {
  const message = `A chain ran off to ${showPoint(point)}, so the target, or a heated copy of it, seems to have no finite mass. Check its signs, or give a domain.`;
  return new WasmonteError("invalid-density", message);
}
