// A density as a user describes it, for every method that samples from one.
import * as v from "valibot";
import { invalid, type WasmonteError } from "../../errors.js";
import { parametersField } from "../../expression/index.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { type Field, field, listOf, real } from "../../validation/fields.js";
import { landmarksOf } from "./landmarks.js";
import { formulaField, type FormulaSpec, LogDensity } from "./log-density.js";

const MAX_BREAKPOINTS = 1000;
/** The search for the mass goes this far from zero. */
const FARTHEST = 1e100;

export type ScalarFunction = (x: number) => number;

/** An interval. `null` is an unbounded end, as JSON has no Infinity. */
export type Interval = readonly [lower: number | null, upper: number | null];

export function boundsOf([lower, upper]: Interval): [number, number] {
  return [lower ?? -Infinity, upper ?? Infinity];
}

export function intervalToJSON([lower, upper]: readonly number[]): Interval {
  return [lower === -Infinity ? null : lower, upper === Infinity ? null : upper];
}

export function intervalField(): Field<Interval> {
  const isEnd = (x: unknown): boolean =>
    x === null || (typeof x === "number" && (Math.abs(x) <= FARTHEST || Math.abs(x) === Infinity));
  return field(
    { kinds: ["list"], expected: "[lower, upper] with lower below upper, each within ±1e100, infinite or null" },
    (x) => Array.isArray(x) && x.length === 2 && isEnd(x[0]) && isEnd(x[1]) && (x[0] ?? -Infinity) < (x[1] ?? Infinity),
  );
}

/** The fields that describe a density. Spread them into a method's schema. */
export const densityFields = {
  /** The density, as an expression in `x` or a function. It need not integrate to 1. Give this or `logPdf`. */
  pdf: v.optional(formulaField()),
  /** The logarithm of the density, up to a constant: −Infinity where the density is zero. */
  logPdf: v.optional(formulaField()),
  /** Named numbers that the expression uses. */
  parameters: v.optional(parametersField()),
  /** Where the density is defined. `null` or ±Infinity is an unbounded end. Default: the whole line. */
  domain: v.optional(intervalField()),
  /** A point at or near the highest mode, for a density whose mass the search does not find by itself. */
  mode: v.optional(real({ min: -FARTHEST, max: FARTHEST })),
  /** Up to 1,000 points where the density has a jump, a kink, a pole or a narrow bump. */
  breakpoints: v.optional(listOf(real({ min: -FARTHEST, max: FARTHEST }), MAX_BREAKPOINTS)),
};

export type DensityOptions = v.InferOutput<v.ObjectSchema<typeof densityFields, undefined>>;

function checkInDomain(name: string, x: number, lower: number, upper: number): void {
  if (x < lower || x > upper) throw invalid(name, x, `in the domain, from ${lower} to ${upper}`);
}

/** A density of one variable. No method here looks at the domain: that is for callers. */
export class Density extends LogDensity {
  readonly lower: number;
  readonly upper: number;
  /** The user's hint, which may be on the boundary. */
  readonly mode: number | undefined;
  /** In rising order, and strictly inside the domain. */
  readonly breakpoints: readonly number[];
  /** Points that the expression suggests a look at. */
  readonly landmarks: readonly number[];
  /** The log-density at a point: NaN where the density is negative or not a number, and Infinity at a pole. */
  readonly uncheckedLogPdf: ScalarFunction;

  /** `options` have passed `densityFields`. Messages call them `owner.pdf` and so on, or the formula `owner.name`. */
  constructor(
    private readonly options: DensityOptions,
    owner: string,
    name?: string,
  ) {
    super(options, ["x"], owner, name);
    const { mode, breakpoints = [] } = options;
    const [lower, upper] = boundsOf(options.domain ?? [null, null]);
    if (mode !== undefined) checkInDomain(`${owner}.mode`, mode, lower, upper);
    for (const x of breakpoints) checkInDomain(`${owner}.breakpoints`, x, lower, upper);
    [this.lower, this.upper, this.mode] = [lower, upper, mode];
    this.breakpoints = [...new Set(breakpoints)].filter((x) => x > lower && x < upper).sort((a, b) => a - b);
    const { written, program } = this;
    this.landmarks = written ? landmarksOf(written) : [];
    this.uncheckedLogPdf = program ? (x) => program.evaluate(x) : (x) => this.call(x);
  }

  /** The log-density at a point: finite, or −Infinity. */
  logPdf(x: number): number {
    const value = this.uncheckedLogPdf(x);
    if (!(value < Infinity)) throw this.failureAt(x);
    return value;
  }

  /** `logPdf` of `count` points. `out` must not be `xs`. `fallback` may give a value where the formula fails. */
  logPdfBlock(
    kernel: Kernel,
    xs: Address,
    out: Address,
    count: number,
    fallback?: (x: number) => number | undefined,
  ): void {
    this.evaluateBlock(kernel, [xs], out, count);
    for (let i = 0; i < count; i++) {
      if (kernel.read(out, i) < Infinity) continue;
      const x = kernel.read(xs, i);
      const value = fallback?.(x);
      if (value === undefined) throw this.failureAt(x);
      kernel.write(out, i, value);
    }
  }

  /** `uncheckedLogPdf` of each point. */
  uncheckedLogPdfs(xs: Float64Array): Float64Array {
    return withKernel((kernel) => {
      const block = kernel.copyIn(xs);
      this.evaluateBlock(kernel, [block], block, xs.length);
      return kernel.copyOut(block, xs.length);
    });
  }

  /** The error for a point where the density is not a finite, non-negative number. */
  failureAt(x: number): WasmonteError {
    const problem =
      this.uncheckedLogPdf(x) === Infinity
        ? `infinite at x = ${x}. If it overflows, give logPdf; if this is an integrable pole, list it in breakpoints`
        : `${this.givenAsLog ? "" : "negative or "}not a number at x = ${x}. Correct it, or narrow the domain`;
    return this.refusal(`is ${problem}`);
  }

  withBreakpoints(more: readonly number[]): Density {
    return new Density({ ...this.options, breakpoints: [...this.breakpoints, ...more] }, this.owner);
  }

  override toJSON(): DensityOptions & FormulaSpec {
    const { mode, breakpoints } = this;
    return {
      ...super.toJSON(),
      domain: intervalToJSON([this.lower, this.upper]),
      ...(mode !== undefined && { mode }),
      ...(breakpoints.length > 0 && { breakpoints: [...breakpoints] }),
    };
  }
}
