// A function of one variable, cut into arcs on each of which it is smooth, monotone, and convex or concave.
import { WasmonteError } from "../../errors.js";
import { build, compileExpressions, type Expression, type Program } from "../../expression/index.js";
import { foldTree } from "../../expression/tree.js";
import { bisect } from "../../numerics/bisect.js";
import { countUpTo } from "../../numerics/sorted.js";
import { resultsAt, signChanges } from "../density/ladder.js";
import { innerParts, landmarksOf, zerosOf } from "../density/landmarks.js";
import { CLEARANCE, dropFalseSigns, probesAbout } from "./probes.js";
import { slopeOf } from "./slope.js";

const MAX_KNOTS = 200;
/** Points closer than this, for their size, are one. */
const SAME = 1e-13;
/** An exponential overflows past 709. Short of this, a NaN is not put down to overflow. */
const OVERFLOW = 300;
/** Stands for an infinite end. Its square is finite. */
const FAR = 1e150;

/** The program's results: the function, its first and its second derivative. Those of `switchesOf` follow. */
const [VALUE, SLOPE, BEND] = [0, 1, 2];

/** An interval between two knots, which are the turning points, inflections and kinks. */
export interface Arc {
  /** The outermost points that belong to it. */
  readonly from: number;
  readonly to: number;
  /** The signs of the first and the second derivative. */
  readonly rise: number;
  readonly bend: number;
}

/** A function with its arcs: a term's potential or its nonlinearity. */
export interface ArcFunction {
  /** In rising order, and strictly inside the domain. There is one more arc than there are knots. */
  readonly knots: readonly number[];
  readonly arcs: readonly Arc[];
  value(x: number): number;
  slope(x: number): number;
}

export function arcAt({ knots, arcs }: ArcFunction, x: number): Arc {
  return arcs[countUpTo(knots, x)];
}

export function clampTo({ from, to }: Pick<Arc, "from" | "to">, x: number): number {
  return Math.min(Math.max(x, from), to);
}

/** A point a few doubles from `x`, which is on the right side of a kink or a jump that was located at `x`. */
export function beside(x: number, direction: number): number {
  return Number.isFinite(x) ? x + direction * Math.max(4 * Number.EPSILON * Math.abs(x), 1e-300) : -direction * FAR;
}

export function areApart(a: number, b: number): boolean {
  return b - a === Infinity || b - a > Math.max(SAME * Math.min(Math.abs(a), Math.abs(b)), 1e-290);
}

/** The distinct points strictly inside an interval, in rising order. */
export function distinctInside(points: readonly number[], lower: number, upper: number): number[] {
  const kept: number[] = [];
  for (const x of Float64Array.from(points).sort()) {
    if (areApart(kept.at(-1) ?? lower, x) && areApart(x, upper)) kept.push(x + 0);
  }
  return kept;
}

/** The functions at whose zeros a tree may have a kink, a jump or a pole. */
function switchesOf(tree: Expression, field: string): Expression[] {
  const switches: Expression[] = [];
  foldTree(tree, (node) => {
    if (node.kind !== "call") return;
    const { operation, operands } = node;
    if (operation === "floor" || operation === "ceil") {
      throw new WasmonteError("unsupported", `${field} uses ${operation}. Write its steps as conditions.`, { field });
    }
    if (operation === "abs" || operation === "sign") switches.push(operands[0]);
    if (operation === "tan") switches.push(build("cos", operands[0]));
    if (operation === "^" && operands[1].kind === "number" && operands[1].value < 0) switches.push(operands[0]);
    if (operation === "atan2") switches.push(operands[0]);
    if (operation === "/" && operands[1].kind !== "number") switches.push(operands[1]);
    if (["<", "<=", "min", "max"].includes(operation)) switches.push(build("-", ...operands));
  });
  return switches;
}

/** The shape of an expression, from the signs of its derivatives at probes. */
export class ExpressionArcs implements ArcFunction {
  knots: number[] = [];
  readonly arcs: Arc[];
  private readonly program: Program;
  private readonly resultCount: number;

  /** `hints` are points near which the search looks closely. Messages call the expression `field`. */
  constructor(
    tree: Expression,
    private readonly variable: string,
    private readonly domain: readonly [number, number],
    hints: readonly number[],
    private readonly field: string,
  ) {
    const slope = slopeOf(tree, variable);
    const trees = [tree, slope, slopeOf(slope, variable), ...switchesOf(tree, field)];
    this.program = compileExpressions(trees, [variable]);
    this.resultCount = trees.length;

    const [lower, upper] = domain;
    const known = distinctInside([0, ...hints, ...landmarksOf(tree)], lower, upper);
    const parts = innerParts(tree, variable);
    const zeros = parts.length > 0 ? zerosOf(parts, variable, probesAbout(known, lower, upper)) : [];
    const centres = distinctInside([...known, ...zeros], lower, upper);
    // Features come in clusters, so each one found is a centre of the next search.
    for (;;) {
      const probes = probesAbout(distinctInside([...this.knots, ...centres], lower, upper), lower, upper);
      const results = this.examine(probes);
      const found = results.flatMap((_, index) =>
        index === VALUE ? [] : this.newKnots(index, probes, results[index], centres),
      );
      const knots = distinctInside([...this.knots, ...found], lower, upper);
      if (knots.length <= this.knots.length) {
        this.arcs = this.arcsFrom(probes, results);
        return;
      }
      if (knots.length > MAX_KNOTS) {
        const message = `${field} has more than ${MAX_KNOTS} turns, inflections and kinks. Narrow the domain, or use pinv.`;
        throw new WasmonteError("limit-exceeded", message, { field });
      }
      this.knots = knots;
    }
  }

  value(x: number): number {
    return this.program.evaluate(x);
  }

  slope(x: number): number {
    return this.resultAt(SLOPE, x);
  }

  private resultAt(index: number, x: number): number {
    this.program.evaluate(x);
    return this.program.result(index);
  }

  private examine(probes: Float64Array): Float64Array[] {
    const results = resultsAt(this.program, this.resultCount, probes);
    const [values, slopes, bends] = results;
    dropFalseSigns(probes, values, slopes, bends);
    const [lower, upper] = this.domain;
    const isAtEnd = (x: number): boolean => Math.min(x - lower, upper - x) < CLEARANCE * (1 + Math.abs(x));
    for (let i = 0; i < probes.length; i++) {
      const x = probes[i];
      if (Number.isNaN(values[i]) && Math.abs(x) < OVERFLOW && !isAtEnd(x)) throw this.notANumberAt(x);
    }
    return results;
  }

  private notANumberAt(x: number): WasmonteError {
    const { field, variable } = this;
    const message = `${field} is not a number at ${variable} = ${x}. Correct it, or narrow the domain.`;
    return new WasmonteError("invalid-density", message, { field });
  }

  /** The changes of sign in one result that no knot accounts for. */
  private newKnots(index: number, probes: Float64Array, values: Float64Array, centres: number[]): number[] {
    return signChanges(probes, values)
      .filter(({ from, to }) => countUpTo(this.knots, from) === countUpTo(this.knots, to))
      .map(({ from, to, sign }) => {
        // Many a zero is at a centre exactly, and bisection takes a thousand steps to reach 0.
        const exact = centres.find((x) => x > from && x < to && !this.resultAt(index, x));
        return exact ?? bisect(from, to, (x) => sign * this.resultAt(index, x) > 0)[0];
      });
  }

  private arcsFrom(probes: Float64Array, results: Float64Array[]): Arc[] {
    const edges = [this.domain[0], ...this.knots, this.domain[1]];
    return edges.slice(1).map((right, i) => {
      const left = edges[i];
      const [first, end] = [countUpTo(probes, left), countUpTo(probes, right)];
      const signOf = (index: number): number =>
        Math.sign(results[index].subarray(first, end).reduce((votes, y) => votes + Math.sign(y), 0));
      const defined = probes.subarray(first, end).filter((_, k) => !Number.isNaN(results[VALUE][first + k]));
      const endNear = (x: number, probe: number | undefined): number => {
        if (!Number.isNaN(this.value(x))) return x;
        if (probe === undefined) throw this.notANumberAt(x);
        return probe;
      };
      const [from, to] = left < right ? [beside(left, 1), beside(right, -1)] : [left, right];
      return {
        from: endNear(from, defined.at(0)),
        to: endNear(to, defined.at(-1)),
        rise: signOf(SLOPE),
        bend: signOf(BEND),
      };
    });
  }
}
