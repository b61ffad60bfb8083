// Inversion with a parameter that changes from draw to draw (Baumgarten 2023, Algorithm 1). If a transformation turns
// each member of a family into one fixed distribution, cut to an interval, then one PINV table serves them all.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import {
  build,
  compileExpressions,
  type Expression,
  expressionField,
  isName,
  number,
  parseExpression,
  type Program,
  simplify,
  variable,
} from "../../expression/index.js";
import { fillInBlocks } from "../../kernel/blocks.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { either, field, isRecord, type Numbers, real } from "../../validation/fields.js";
import { copyNumbers, numbers } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import { checkLength } from "../../validation/weights.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { COARSEST_U_ERROR, type Pinv, PinvSampler } from "./pinv.js";
import { VALUE_RANGE } from "./weights.js";

const OWNER = "varyingInversion";
const MAX_PARAMETERS = 100;

const parameterField = either(real(), numbers());

const schema = v.strictObject({
  /** The fixed distribution that every member of the family is a piece of. */
  base: field<Pinv>({ kinds: ["object"], expected: "a sampler made by pinv" }, (x) => x instanceof PinvSampler),
  /** Up to 100 named numbers, or arrays of equal length with one entry for each draw. */
  parameters: field<Readonly<Record<string, number | Numbers>>>(
    {
      kinds: ["object"],
      expected: `an object of up to ${MAX_PARAMETERS} numbers or arrays, under names other than "x"`,
    },
    (x) =>
      isRecord(x) &&
      Object.keys(x).length <= MAX_PARAMETERS &&
      Object.entries(x).every(([name, value]) => isName(name) && name !== "x" && parameterField.accepts(value)),
  ),
  /** Where the piece of `base` starts: a number, or an expression in the parameters. Default: where `base` does. */
  lower: v.optional(either(real(), expressionField())),
  /** Where it ends. Default: where `base` does. */
  upper: v.optional(either(real(), expressionField())),
  /** The draw, as an expression in the parameters and in `x`, a value from that piece. Default: `"x"`. */
  transform: v.optional(expressionField(), "x"),
});

export type VaryingInversionOptions = v.InferInput<typeof schema>;

/** A sampler with parameters for each draw. If any is an array, a call must ask for that many draws. */
export interface VaryingInversion extends Sampler {
  readonly info: {
    /** The u-error of `base` over the probability of the rarest piece. */
    readonly uError: number;
  };
}

class VaryingSampler extends ScalarSampler implements VaryingInversion {
  override readonly drawCount: number | undefined = undefined;
  readonly info: VaryingInversion["info"];
  private readonly base: PinvSampler;
  private readonly fixed: Record<string, number>;
  private readonly columns = new Map<string, Float64Array>();
  private readonly transform: Program;
  /** For each draw, the probability of `base` below its piece and in it: G(T(v₁, p)) and M in the paper. */
  private readonly below: Float64Array;
  private readonly inside: Float64Array;
  private readonly formulas: Pick<v.InferOutput<typeof schema>, "lower" | "upper" | "transform">;

  constructor({ base, parameters, ...formulas }: v.InferOutput<typeof schema>) {
    super();
    this.base = base as PinvSampler;
    this.formulas = formulas;
    const fixed: [string, number][] = [];
    for (const [name, value] of Object.entries(parameters)) {
      const path = `${OWNER}.parameters.${name}`;
      if (typeof value === "number") {
        fixed.push([name, value]);
        continue;
      }
      checkLength(value, path, (this.drawCount ??= value.length), "the length of the other arrays");
      this.columns.set(name, copyNumbers(value, path, VALUE_RANGE));
    }
    this.fixed = Object.fromEntries(fixed);

    const names = [...this.columns.keys()];
    const parse = (formula: string | number, name: string, variables: string[]): Expression =>
      typeof formula === "number"
        ? number(formula)
        : parseExpression(formula, { variables, parameters: this.fixed, field: `${OWNER}.${name}` });
    const lower = parse(formulas.lower ?? -Infinity, "lower", names);
    const upper = parse(formulas.upper ?? Infinity, "upper", names);
    // The u-error could put a value just outside its piece, where the transform may not be defined.
    const confined = new Map([["x", build("min", build("max", variable("x"), lower), upper)]]);
    const transform = simplify(parse(formulas.transform, "transform", ["x", ...names]), confined);
    this.transform = compileExpressions(transform, ["x", ...names]);

    const [lowers, uppers] = [this.evaluate(lower, "lower"), this.evaluate(upper, "upper")];
    this.below = lowers.map((x) => base.cdf(x));
    this.inside = uppers.map((x, i) => base.cdf(x) - this.below[i]);
    const rarest = this.inside.reduce((best, share, i) => (share < this.inside[best] ? i : best), 0);
    const least = base.info.uError / COARSEST_U_ERROR;
    if (!(this.inside[rarest] >= Math.min(least, 1))) {
      const message = `${OWNER} cuts base to [${lowers[rarest]}, ${uppers[rarest]}] for draw ${rarest}, and that must have a probability of at least ${least.toPrecision(2)}. Give base a smaller uError or a narrower domain.`;
      throw new WasmonteError("invalid-argument", message, { field: `${OWNER}.parameters` });
    }
    this.info = Object.freeze({ uError: base.info.uError / this.inside[rarest] });
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number, first: number): void {
    const { wasm } = kernel;
    const perDraw = (values: Float64Array): Address =>
      this.drawCount ? kernel.copyIn(values.subarray(first, first + count)) : kernel.filled(count, values[0]);
    wasm.fillUniforms(stream, out, count);
    wasm.multiplyBlock(out, perDraw(this.inside), out, count);
    wasm.addScaledBlock(perDraw(this.below), out, count, 1);
    this.base.invert(kernel, out, out, count);
    this.transform.evaluateBlock(kernel, [out, ...this.columnsAt(kernel, first, count)], [out], count);
    const values = kernel.view(out, count);
    for (let i = 0; i < count; i++) {
      if (Number.isFinite(values[i])) continue;
      throw invalid(`${OWNER}.transform`, values[i], `finite for draw ${first + i}`, "not-finite");
    }
  }

  toJSON(): SamplerSpec {
    const columns = [...this.columns].map(([name, values]) => [name, Array.from(values)]);
    const parameters = { ...this.fixed, ...Object.fromEntries(columns) };
    return { type: OWNER, base: this.base.toJSON(), parameters, ...this.formulas };
  }

  private columnsAt(kernel: Kernel, first: number, count: number): Address[] {
    return [...this.columns.values()].map((values) => kernel.copyIn(values.subarray(first, first + count)));
  }

  /** An end of each draw's piece. */
  private evaluate(end: Expression, name: string): Float64Array {
    const program = compileExpressions(end, [...this.columns.keys()]);
    const ends = new Float64Array(this.drawCount ?? 1);
    fillInBlocks(ends, (kernel, block, count, done) =>
      program.evaluateBlock(kernel, this.columnsAt(kernel, done, count), [block], count),
    );
    const failure = ends.findIndex(Number.isNaN);
    if (failure >= 0) throw invalid(`${OWNER}.${name}`, NaN, `a number for draw ${failure}`);
    return ends;
  }
}

/** Draws from a family of distributions, with other parameters for each draw, and with no set-up beyond that of `base`. */
export function varyingInversion(options: VaryingInversionOptions): VaryingInversion {
  return new VaryingSampler(parseOptions(schema, options, OWNER));
}
