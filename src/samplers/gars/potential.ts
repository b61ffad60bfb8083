// A potential as a user describes it: a sum of terms on a domain.
import * as v from "valibot";
import {
  build,
  compileExpressions,
  type Expression,
  expressionField,
  parametersField,
  parseExpression,
  type Program,
  simplify,
  variable,
  withSafeLogs,
} from "../../expression/index.js";
import { Fault } from "../../generated/kernel-layouts.js";
import { faultError } from "../../kernel/faults.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { log } from "../../numerics/elementary.js";
import type { Vector } from "../../numerics/linalg/vectors.js";
import { listOf, nested, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { checkCliffsAt } from "../density/cliffs.js";
import { boundsOf, intervalField, intervalToJSON } from "../density/density.js";
import { resultsAt } from "../density/ladder.js";
import { LOST_AT_EDGE } from "../density/mass.js";
import { ExpressionArcs, distinctInside } from "./arcs.js";
import { probesAbout } from "./probes.js";
import { sumAt, supportOf, Term } from "./term.js";

const MAX_TERMS = 100;
const MAX_HINTS = 100;
/** A density this far below its hat, in logarithms, is never accepted. */
const NEGLIGIBLE = 100;

const point = /* @__PURE__ */ real({ min: -1e50, max: 1e50 });

const termSchema = v.strictObject({
  /** The marginal potential, an expression in `t`, such as `"t^2/2"`. */
  potential: expressionField(),
  /** Its argument, an expression in `x`. Default: `"x"`. */
  of: v.optional(expressionField(), "x"),
  /** The `t` at which `potential` is least. Default: found by search. */
  minimum: v.optional(point),
  /** Up to 100 values of `x` at which `of` equals that minimum. They may be rough. Default: found by search. */
  roots: v.optional(listOf(point, MAX_HINTS, 0)),
  /** Up to 100 values of `x` at which `of` has an inflection or a turn. They may be rough. Default: found by search. */
  inflections: v.optional(listOf(point, MAX_HINTS, 0)),
});

/** One term of a potential: potential(of(x)). */
export type GarsTerm = v.InferInput<typeof termSchema>;

/** The fields that describe a potential. Spread them into a method's schema. */
export const potentialFields = {
  /** 1 to 100 terms. The potential V(x) is their sum. */
  terms: listOf(nested<GarsTerm>('an object such as { potential: "t^2", of: "4 - x^2" }'), MAX_TERMS),
  /** Named numbers that the expressions use. */
  parameters: v.optional(parametersField()),
  /** Where x may lie. `null` or ±Infinity is an unbounded end. Default: the whole line. */
  domain: v.optional(intervalField()),
};

type PotentialOptions = v.InferOutput<v.ObjectSchema<typeof potentialFields, undefined>>;

/** A block of candidates. One is accepted if its level is under its ratio of density to hat. */
interface Trials {
  points: Address;
  logHats: Address;
  levels: Address;
  /** The doubles from one level to the next. */
  stride: number;
  /** A ratio above this is an error. */
  ceiling: number;
}

export class Potential {
  readonly lower: number;
  readonly upper: number;
  readonly terms: readonly Term[];
  /** The terms as they were given. */
  readonly specs: readonly v.InferOutput<typeof termSchema>[];
  /** The roots and inflections that were given. */
  readonly hints: readonly number[];
  /** V(x) as it is evaluated, and as the user wrote it. */
  private readonly sum: Expression;
  private readonly written: Expression;
  /** exp(−V(x) − logHat), in the variables `x` and `logHat`. */
  private readonly ratio: Program;
  private readonly parameters: PotentialOptions["parameters"];

  /** `options` have passed `potentialFields`. Messages call them `owner.terms` and so on. */
  constructor(
    options: PotentialOptions,
    readonly owner: string,
  ) {
    const parameters = (this.parameters = options.parameters && { ...options.parameters });
    const domain = boundsOf(options.domain ?? [null, null]);
    [this.lower, this.upper] = domain;
    this.specs = options.terms.map((term, i) =>
      structuredClone(parseOptions(termSchema, term, `${owner}.terms[${i}]`)),
    );
    this.hints = distinctInside(this.specs.flatMap(hintsOf), ...domain);

    const [summands, writtenTerms]: Expression[][] = [[], []];
    this.terms = this.specs.map((spec, i) => {
      const [ofField, potentialField] = [`${owner}.terms[${i}].of`, `${owner}.terms[${i}].potential`];
      const writtenInner = parseExpression(spec.of, { variables: ["x"], parameters, field: ofField });
      const writtenOuter = parseExpression(spec.potential, { variables: ["t"], parameters, field: potentialField });
      const [inner, outer] = [writtenInner, writtenOuter].map(withSafeLogs);
      writtenTerms.push(simplify(writtenOuter, new Map([["t", writtenInner]])));
      summands.push(simplify(outer, new Map([["t", inner]])));
      const of = new ExpressionArcs(inner, "x", domain, hintsOf(spec), ofField);
      const minima = spec.minimum === undefined ? [] : [spec.minimum];
      return new Term(new ExpressionArcs(outer, "t", rangeOf(of), minima, potentialField), of);
    });
    [this.sum, this.written] = [summands, writtenTerms].map((trees) => trees.reduce((a, b) => build("+", a, b)));
    const exponent = build("negate", build("+", this.sum, variable("logHat")));
    this.ratio = compileExpressions(build("exp", exponent), ["x", "logHat"]);
  }

  /**
   * Refuses a potential that overflows to infinity where there is still mass. The mass near x is taken to be in
   * proportion to exp(logWeight(x) − V(x)).
   */
  checkCliffs(logWeight: (x: number) => number): void {
    const { terms, lower, upper, written } = this;
    const program = compileExpressions(build("negate", this.sum), ["x"]);
    const xs = probesAbout(supportOf(terms, lower, upper), lower, upper);
    const formula = {
      at: ([x]: Vector) => program.evaluate(x),
      field: `${this.owner}.terms`,
      variables: ["x"],
      written,
    };
    const [logs] = resultsAt(program, 1, xs);
    if (!logs.includes(-Infinity)) return;
    const top = logs.reduce(
      (most, value, i) => (value > -Infinity ? Math.max(most, value + logWeight(xs[i])) : most),
      -Infinity,
    );
    checkCliffsAt(formula, { xs, logs }, ([x], logHeight) => logHeight + logWeight(x) > top + log(LOST_AT_EDGE));
  }

  /** The density over a hat. An overflow such as ∞/∞ is forgiven where the terms' limits leave no mass. */
  ratioAt(x: number, logHat: number): number {
    const ratio = this.ratio.evaluate(x, logHat);
    if (!Number.isNaN(ratio)) return ratio;
    if (sumAt(this.terms, x) + logHat > NEGLIGIBLE) return 0;
    throw faultError(Fault.BadDensity, x);
  }

  /** Writes the accepted points at `out`, or if there is none the last point, and returns how many were accepted. */
  keepAccepted(
    kernel: Kernel,
    { points, logHats, levels, stride, ceiling }: Trials,
    out: Address,
    count: number,
  ): number {
    const mark = kernel.enter();
    try {
      const ratios = kernel.allocate(count);
      const keep = (): number => kernel.wasm.keepUnderRatio(points, ratios, levels, stride, ceiling, out, count);
      this.ratio.evaluateBlock(kernel, [points, logHats], [ratios], count);
      const kept = keep();
      if (kept >= 0) return kept;
      for (let i = 0; i < count; i++) {
        const ratio = this.ratioAt(kernel.read(points, i), kernel.read(logHats, i));
        kernel.write(ratios, i, ratio);
      }
      return keep();
    } finally {
      kernel.leave(mark);
    }
  }

  toJSON(): PotentialOptions {
    const { specs, parameters, lower, upper } = this;
    return structuredClone({ terms: specs, ...(parameters && { parameters }), domain: intervalToJSON([lower, upper]) });
  }
}

function hintsOf({ roots = [], inflections = [] }: GarsTerm): number[] {
  return [...roots, ...inflections];
}

/** The least and the greatest value of a curve. Past ±1e100 they count as infinite. */
function rangeOf(curve: ExpressionArcs): [number, number] {
  const ends = curve.arcs.flatMap(({ from, to }) => [curve.value(from), curve.value(to)]);
  const [least, greatest] = [Math.min(...ends), Math.max(...ends)];
  return [least < -1e100 ? -Infinity : least, greatest > 1e100 ? Infinity : greatest];
}
