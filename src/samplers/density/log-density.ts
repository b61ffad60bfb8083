// The logarithm of a density of one or several variables, from a user's `pdf` or `logPdf`.
import { invalid, WasmonteError } from "../../errors.js";
import {
  compileExpressions,
  type Expression,
  expressionField,
  logOf,
  parseExpression,
  type Program,
  withSafeLogs,
} from "../../expression/index.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { log } from "../../numerics/elementary.js";
import type { Vector } from "../../numerics/linalg/vectors.js";
import { either, type Field, field } from "../../validation/fields.js";

/** A function gets a number if there is one variable, and otherwise a fresh `Float64Array`. */
interface FormulaOptions {
  pdf?: string | ((x: never) => number);
  logPdf?: string | ((x: never) => number);
  parameters?: Readonly<Record<string, number>>;
}

/** The same as plain data. */
export type FormulaSpec = FormulaOptions & { pdf?: string; logPdf?: string };

export function functionField<Callback>(): Field<Callback> {
  return field({ kinds: [], expected: "a function" }, (x) => typeof x === "function");
}

/** An expression, or a function of `X`. */
export function formulaField<X = number>(): Field<string | ((x: X) => number)> {
  return either(expressionField(), functionField<(x: X) => number>());
}

/** `x`, or `x1`, `x2`, … */
export function variablesOf(dimension: number): string[] {
  return dimension === 1 ? ["x"] : Array.from({ length: dimension }, (_, i) => `x${i + 1}`);
}

/** A point as a message shows it. */
export function showPoint(point: ArrayLike<number>): string {
  const shown = Array.from(point).slice(0, 10).join(", ");
  return point.length === 1 ? `x = ${shown}` : `(${shown}${point.length > 10 ? ", …" : ""})`;
}

/** It need not be normalised, and knows no domain. It is NaN where the density is negative or not a number. */
export class LogDensity {
  /** What messages call the formula. */
  readonly field: string;
  readonly givenAsLog: boolean;
  /** The expression as the user wrote it, its logarithm, and that compiled. All are missing for a function. */
  readonly written: Expression | undefined;
  readonly tree: Expression | undefined;
  readonly program: Program | undefined;
  private readonly formula: NonNullable<FormulaOptions["pdf"]>;
  private readonly parameters: FormulaOptions["parameters"];

  /** Messages call the formula `owner.name`, or just `name` if the owner is "". `parsed` is its tree, if the caller has a parser of its own. */
  constructor(
    { pdf, logPdf, parameters }: FormulaOptions,
    readonly variables: readonly string[],
    readonly owner: string,
    name = pdf === undefined && logPdf !== undefined ? "logPdf" : "pdf",
    parsed?: Expression,
  ) {
    const prefix = owner && `${owner}.`;
    const formula = pdf ?? logPdf;
    this.field = prefix + name;
    if (formula === undefined || (pdf !== undefined && logPdf !== undefined)) {
      const message = `${owner || "The target"} needs exactly one of pdf and logPdf, but got ${formula === undefined ? "neither" : "both"}.`;
      throw new WasmonteError("invalid-argument", message, { field: this.field });
    }
    this.formula = formula;
    this.givenAsLog = pdf === undefined;
    this.parameters = parameters && { ...parameters };
    if (typeof formula === "string") {
      this.written = parsed ?? parseExpression(formula, { variables, parameters, field: this.field });
      this.tree = this.givenAsLog ? withSafeLogs(this.written) : logOf(this.written);
      this.program = compileExpressions(this.tree, variables);
    } else if (parameters) {
      throw invalid(`${prefix}parameters`, parameters, "left out, since only an expression uses them");
    }
  }

  /** The value of each of its `variables` at a point. */
  valuesAt(point: Vector): Vector {
    return point;
  }

  at(point: Vector): number {
    if (this.program) return this.program.evaluate(...this.valuesAt(point));
    return this.call(point.length === 1 ? point[0] : Float64Array.from(point));
  }

  /** Evaluates at `count` points, given as an array for each variable. `out` may be one of those. */
  evaluateBlock(kernel: Kernel, coordinates: readonly Address[], out: Address, count: number): void {
    if (this.program) return this.program.evaluateBlock(kernel, coordinates, [out], count);
    for (let i = 0; i < count; i++) {
      const x = kernel.read(coordinates[0], i);
      kernel.write(
        out,
        i,
        coordinates.length === 1 ? this.call(x) : this.at(coordinates.map((row) => kernel.read(row, i))),
      );
    }
  }

  /** The handle by which a kernel evaluates a function at a point. The value goes to `out`, or replaces the point. */
  register(kernel: Kernel, out?: Address): number {
    const { length } = this.variables;
    return kernel.register((point) =>
      kernel.write(out ?? point, 0, this.call(length === 1 ? kernel.read(point) : kernel.copyOut(point, length))),
    );
  }

  /** `problem` follows the formula's name in the message. */
  refusal(problem: string): WasmonteError {
    return new WasmonteError("invalid-density", `${this.field} ${problem}.`, { field: this.field });
  }

  /** The fields of a spec. It throws for a function, which is not data. */
  toJSON(): FormulaSpec {
    const { formula, parameters, field } = this;
    if (typeof formula !== "string") {
      const message = `${field} is a function, which cannot be saved or sent to a worker. Write it as an expression, such as "exp(-${this.variables[0]}^2/2)", or draw on this thread with the sampler's own sample().`;
      throw new WasmonteError("not-serializable", message, { field });
    }
    return { [this.givenAsLog ? "logPdf" : "pdf"]: formula, ...(parameters && { parameters: { ...parameters } }) };
  }

  protected call(x: number | Float64Array): number {
    const formula = this.formula as (x: number | Float64Array) => unknown;
    const value = formula(x);
    if (typeof value === "number") return this.givenAsLog ? value : log(value);
    throw invalid(this.field, value, `a number at ${showPoint(typeof x === "number" ? [x] : x)}`, "invalid-density");
  }
}
