// A density of one or several variables, known up to a constant.
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { parametersField } from "../expression/index.js";
import { cliffWarnings, type Crossing } from "../samplers/density/cliffs.js";
import { boundsOf, type Interval, intervalField } from "../samplers/density/density.js";
import { formulaField, type FormulaSpec, LogDensity, showPoint, variablesOf } from "../samplers/density/log-density.js";
import type { Warning } from "../statistics/estimate.js";
import { either, listOf } from "../validation/fields.js";
import { DataLogDensity } from "./data-density.js";
import type { DataLists } from "./data-formula.js";

export const MAX_DIMENSION = 100;
/** A cliff whose log-density is this far below that of the outermost draw cuts off too little for a run to show. */
const CLIFF_DEPTH = 3;

/** A function gets a number, a fresh array, or an object of named coordinates. The type lets it be written for any. */
const densityField = /* @__PURE__ */ v.optional(formulaField<number & Float64Array & Record<string, number>>());
export const domainField = /* @__PURE__ */ either(intervalField(), listOf(intervalField(), MAX_DIMENSION));

export const targetFields = {
  /** The density up to a constant, as an expression in `x`, or in `x1`, `x2`, …, or as a function. Give this or `logPdf`. */
  pdf: densityField,
  /** Its logarithm: −Infinity where the density is zero. */
  logPdf: densityField,
  /** Named numbers for the expressions to use. */
  parameters: v.optional(parametersField()),
  /** One open interval for all coordinates, or one for each. `null` is an unbounded end. Default: no bounds. */
  domain: v.optional(domainField),
};

interface TargetOptions extends v.InferOutput<v.ObjectSchema<typeof targetFields, undefined>> {
  /** The coordinates' own names, if they have any. */
  names?: string[];
  data?: DataLists;
}

export interface Target {
  /** Their own names, or else `x`, or `x1`, `x2`, … */
  variables: string[];
  parameters: TargetOptions["parameters"];
  lower: number[];
  upper: number[];
  /** Only a Gibbs sampler can do without. */
  logDensity: LogDensity | undefined;
}

/** One item for each coordinate, from a list of them or from one that serves for all. */
export function perCoordinate<T>(items: readonly T[], dimension: number, field: string): T[] {
  if (items.length === 1) return new Array<T>(dimension).fill(items[0]);
  if (items.length === dimension) return [...items];
  throw invalid(`${field}.length`, items.length, `${dimension}, one for each coordinate`);
}

function logDensityOf({ pdf, logPdf, parameters, names, data }: TargetOptions, variables: string[]): LogDensity {
  const formula = pdf ?? logPdf;
  if (typeof formula === "string") {
    const options = { pdf, logPdf, parameters } as FormulaSpec;
    return data ? new DataLogDensity(options, variables, data) : new LogDensity(options, variables, "");
  }
  if (data && formula) throw invalid("data", data, "left out, since only an expression reads it");
  const byName = (x: number | Float64Array): object =>
    Object.fromEntries(variables.map((name, i) => [name, typeof x === "number" ? x : x[i]]));
  const adapted = (given: typeof pdf): typeof pdf =>
    names && typeof given === "function" ? (x) => given(byName(x) as never) : given;
  // A function takes no parameters, though the outputs may.
  return new LogDensity({ pdf: adapted(pdf), logPdf: adapted(logPdf) }, variables, "");
}

export function targetOf(options: TargetOptions, dimension: number, needed = true): Target {
  const { pdf, logPdf, parameters, domain, names: variables = variablesOf(dimension) } = options;
  const intervals = (Array.isArray(domain?.[0]) ? domain : [domain ?? [null, null]]) as Interval[];
  const bounds = perCoordinate(intervals, dimension, "domain").map(boundsOf);
  return {
    variables,
    parameters,
    lower: bounds.map(([lower]) => lower),
    upper: bounds.map(([, upper]) => upper),
    logDensity: needed || (pdf ?? logPdf) !== undefined ? logDensityOf(options, variables) : undefined,
  };
}

export function diverged(point: ArrayLike<number>): WasmonteError {
  const message = `A chain ran off to ${showPoint(point)}, so the target, or a heated copy of it, seems to have no finite mass. Check its signs, or give a domain.`;
  return new WasmonteError("invalid-density", message);
}

/**
 * A warning if the target drops to zero just beyond some draws of it, for no reason that its formula gives. A chain
 * takes that for the end of the distribution. It looks outward from the least and the greatest draw of each coordinate.
 */
export function cliffsBeyond({ logDensity, lower, upper }: Target, points: Float64Array): Warning[] {
  if (!logDensity) return [];
  const dimension = lower.length;
  const crossings = lower.flatMap((_, i) => {
    let [least, most] = [i, i];
    for (let at = i; at < points.length; at += dimension) {
      if (points[at] < points[least]) least = at;
      if (points[at] > points[most]) most = at;
    }
    const step = (points[most] - points[least]) / 4;
    return [least, most].flatMap((at): Crossing[] => {
      const inside = Array.from(points.subarray(at - i, at - i + dimension));
      const x = inside[i];
      const outside = inside.with(
        i,
        at === most ? Math.min(x + step, (x + upper[i]) / 2) : Math.max(x - step, (x + lower[i]) / 2),
      );
      const isOpen = outside[i] > lower[i] && outside[i] < upper[i];
      return isOpen && logDensity.at(outside) === -Infinity ? [[inside, outside]] : [];
    });
  });
  const least = Math.min(...crossings.map(([inside]) => logDensity.at(inside))) - CLIFF_DEPTH;
  return cliffWarnings(logDensity, crossings, (_, logHeight) => logHeight > least);
}
