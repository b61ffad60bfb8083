// Lower bounds on the potential of a likelihood (Martino and Míguez 2010, section IV).
import * as v from "valibot";
import { compileExpressions, expressionField, parseExpression } from "../../expression/index.js";
import { square } from "../../numerics/elementary.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { arcAt, areApart, beside, distinctInside, type ArcFunction, clampTo } from "./arcs.js";
import { floorOfSum } from "./minimum.js";
import { Potential, potentialFields } from "./potential.js";
import { crossingOf, heightOf, type Line, middleOf } from "./stretch.js";
import { nearestTo, Term } from "./term.js";

/** At a cusp, rounding x may lift a bound this far above the optimal one, which then takes its place. */
const SLACK = 1e-5;
/** A point beyond this stands for an infinite end. */
const INFINITE = 1e90;

export const boundFields = {
  ...potentialFields,
  /** How many intervals the bound `bisection` halves: 0 to 100. Default: 3. */
  bisections: v.optional(whole({ min: 0, max: 100 }), 3),
  /** A rising function of `v` such that V is at least its value at the sum of squared residuals, for the bound `transform`. */
  transform: v.optional(expressionField()),
};
const schema = v.strictObject(boundFields);
type BoundOptions = v.InferOutput<typeof schema>;
export type LikelihoodBoundsOptions = v.InferInput<typeof schema>;

/** Numbers that the potential V never falls below. One is `undefined` if the terms break its assumption. */
export interface LikelihoodBounds {
  /** The least V once each nonlinearity is replaced by a line: the paper's BM1. It needs potentials with one minimum. */
  lines: number | undefined;
  /** The same on shorter intervals: the paper's BM2. */
  bisection: number | undefined;
  /** The least sum of the lines' squared residuals. It needs potentials that are at least (t − minimum)². */
  quadratic: number | undefined;
  /** The option `transform` at that sum. */
  transform: number | undefined;
  /** Where the tangents at the two ends cross. It needs convex potentials. */
  tangents: number | undefined;
  /** The least V itself, from below. It assumes nothing. */
  optimal: number;
}

/** A term with the argument at which its potential is least. */
interface Observation {
  term: Term;
  minimum: number;
}

/** An interval, and a line for each nonlinearity that stays between it and its potential's minimum there. */
interface Cell {
  left: number;
  right: number;
  lines: Line[];
}

/** Undefined if the potential falls again after it has risen. */
function minimumOf({ arcs }: ArcFunction): number | undefined {
  const turn = arcs.findIndex(({ rise }) => rise > 0);
  if (turn < 0) return arcs[arcs.length - 1].to;
  return arcs.slice(turn).some(({ rise }) => rise < 0) ? undefined : arcs[turn].from;
}

function widened(x: number): number {
  return Math.abs(x) > INFINITE ? x * Infinity : x;
}

/** The paper's simple estimate: the point of an interval at which a nonlinearity is nearest the minimum. */
function estimateOf({ term: { of }, minimum }: Observation, left: number, right: number): number {
  const arc = arcAt(of, left === -Infinity && right === Infinity ? 0 : middleOf(left, right));
  const [from, to] = [clampTo(arc, beside(left, 1)), clampTo(arc, beside(right, -1))];
  if (Math.abs(minimum) > INFINITE) return minimum * arc.rise > 0 ? to : from;
  return nearestTo(of, { ...arc, from, to }, minimum);
}

/** Each line joins the simple estimate to the end from which the nonlinearity steepens. */
function cellOf(observations: readonly Observation[], left: number, right: number): Cell {
  const lines = observations.map((observation) => {
    const { of } = observation.term;
    const at = areApart(left, right) ? estimateOf(observation, left, right) : left;
    const arc = arcAt(of, at);
    const end = clampTo(arc, arc.rise * arc.bend >= 0 ? beside(left, 1) : beside(right, -1));
    const value = of.value(at);
    const isTangent = arc.bend === 0 || Math.abs(end - at) <= 1e-9 * Math.abs(at) + 1e-200;
    const slope = isTangent ? of.slope(at) : (of.value(end) - value) / (end - at);
    const isLevel = !Number.isFinite(slope + widened(at) + (isTangent ? 0 : widened(end)));
    return { at, value, slope: isLevel ? 0 : slope };
  });
  return { left, right, lines };
}

/** One cell for each stretch on which every nonlinearity keeps its shape. V is least between the outermost estimates. */
function cellsOf(observations: readonly Observation[], { terms, lower, upper }: Potential): Cell[] {
  const edges = [
    lower,
    ...distinctInside(
      terms.flatMap(({ of }) => of.knots),
      lower,
      upper,
    ),
    upper,
  ];
  return edges.slice(1).map((right, i) => {
    const estimates = observations.map((observation) => estimateOf(observation, edges[i], right));
    const [least, greatest] = [Math.min(...estimates), Math.max(...estimates)];
    return cellOf(
      observations,
      least < greatest ? widened(least) : least,
      least < greatest ? widened(greatest) : least,
    );
  });
}

/** The terms with the cell's lines in place of their nonlinearities. */
function modifiedTerms(observations: readonly Observation[], { left, right, lines }: Cell): Term[] {
  return lines.map((line, i) => {
    const arcs = [{ from: beside(left, 1), to: beside(right, -1), rise: Math.sign(line.slope), bend: 0 }];
    const of: ArcFunction = { knots: [], arcs, value: (x) => heightOf(line, x), slope: () => line.slope };
    return new Term(observations[i].term.potential, of);
  });
}

function linesBound(observations: readonly Observation[], cell: Cell): number {
  return floorOfSum(modifiedTerms(observations, cell), cell.left, cell.right);
}

function bisectionBound(observations: readonly Observation[], cells: readonly Cell[], bisections: number): number {
  const bounded = (cell: Cell): Cell & { bound: number } => ({ ...cell, bound: linesBound(observations, cell) });
  const list = cells.map(bounded);
  for (let done = 0; ; done++) {
    list.sort((a, b) => a.bound - b.bound);
    const { left, right, bound } = list[0];
    const middle = left === -Infinity && right === Infinity ? 0 : middleOf(left, right);
    if (done === bisections || !areApart(left, middle)) return bound;
    list.splice(0, 1, bounded(cellOf(observations, left, middle)), bounded(cellOf(observations, middle, right)));
  }
}

/** Least squares. A term whose minimum is at infinity has no residual. */
function quadraticBound(observations: readonly Observation[], { left, right, lines }: Cell): number {
  const residuals = lines
    .map((line, i) => ({ ...line, value: line.value - widened(observations[i].minimum) }))
    .filter(({ value }) => Number.isFinite(value));
  const origin = clampTo({ from: left, to: right }, 0);
  const sum = (f: (line: Line) => number): number => residuals.reduce((total, line) => total + f(line), 0);
  const step = sum((line) => line.slope * heightOf(line, origin)) / sum(({ slope }) => square(slope));
  const x = clampTo({ from: left, to: right }, origin - (step || 0));
  return sum((line) => square(heightOf(line, x)));
}

function tangentsBound(observations: readonly Observation[], cell: Cell): number {
  const { left, right, lines } = cell;
  const [first, last] = [left, right].map((at) => {
    const tangent = { at, value: 0, slope: 0 };
    lines.forEach((line, i) => {
      const { potential } = observations[i].term;
      const t = clampTo(arcAt(potential, heightOf(line, at)), heightOf(line, at));
      tangent.value += potential.value(t);
      tangent.slope += potential.slope(t) * line.slope;
    });
    return tangent;
  });
  // There is no tangent at an infinite end, and an exact minimum is as cheap.
  if (!Number.isFinite(right - left + first.value + first.slope + last.value + last.slope)) {
    return linesBound(observations, cell);
  }
  if (first.slope >= 0) return first.value;
  return last.slope <= 0 ? last.value : heightOf(first, crossingOf(first, last));
}

export function boundsOn(potential: Potential, { bisections, transform, parameters }: BoundOptions): LikelihoodBounds {
  const { terms, specs, lower, upper, owner } = potential;
  const scope = { variables: ["v"], parameters, field: `${owner}.transform` };
  const inverse = transform === undefined ? undefined : compileExpressions(parseExpression(transform, scope), ["v"]);
  const optimal = floorOfSum(terms, lower, upper);
  const minima = terms.map((term) => minimumOf(term.potential));
  const observations = terms.map((term, i) => ({ term, minimum: specs[i].minimum ?? (minima[i] as number) }));
  const cells = minima.includes(undefined) ? [] : cellsOf(observations, potential);
  const least = (bound: typeof linesBound): number => Math.min(...cells.map((cell) => bound(observations, cell)));
  // Each bound is checked, since the terms may break its assumption: a number above the least V is no bound.
  const checked = (bound: number | undefined): number | undefined =>
    cells.length > 0 && bound !== undefined && bound <= optimal + SLACK ? Math.min(bound, optimal) : undefined;
  const squares = least(quadraticBound);
  const isConvex = terms.every((term) => term.potential.arcs.every(({ bend }) => bend >= 0));
  return {
    lines: checked(least(linesBound)),
    bisection: checked(cells.length > 0 ? bisectionBound(observations, cells, bisections) : undefined),
    quadratic: checked(squares),
    transform: checked(inverse?.evaluate(squares)),
    tangents: checked(isConvex ? least(tangentsBound) : undefined),
    optimal,
  };
}

/** Lower bounds on V(x) = Σ potential(of(x)), so that exp(−bound) is at least the likelihood exp(−V) everywhere. */
export function likelihoodBounds(options: LikelihoodBoundsOptions): LikelihoodBounds {
  const parsed = parseOptions(schema, options, "likelihoodBounds");
  return boundsOn(new Potential(parsed, "likelihoodBounds"), parsed);
}
