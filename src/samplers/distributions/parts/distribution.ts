// The public face of a distribution.
import type * as v from "valibot";
import { invalid } from "../../../errors.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { exp } from "../../../numerics/elementary.js";
import { fromLower } from "../../../numerics/tails.js";
import { field } from "../../../validation/fields.js";
import { type OptionsSchema, parseOptions } from "../../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../../core/sampler.js";
import {
  type Draw,
  inSupport,
  type Invert,
  type Definition,
  logPdfAt,
  type MeanAndVariance,
  quantileAt,
  tailsAt,
} from "./definition.js";

/** A distribution of one variable. Its functions are accurate in both tails, and refuse NaN. */
export interface Distribution extends Sampler {
  /** Infinite where its integral diverges, and NaN where the distribution has none, as Cauchy's has not. */
  readonly mean: number;
  /** Infinite where its integral diverges, and NaN where the mean is. */
  readonly variance: number;
  /** The density at `x`, or for a discrete distribution the probability of `x`. */
  pdf(x: number): number;
  /** The logarithm of `pdf`, also where that underflows. */
  logPdf(x: number): number;
  /** The probability of `x` or less. */
  cdf(x: number): number;
  /** The probability of more than `x`, with the digits that `1 - cdf(x)` loses. */
  sf(x: number): number;
  /** The least x whose `cdf` reaches `u`, for `u` from 0 to 1. At 0 and 1 it is an end of the support. */
  quantile(u: number): number;
}

function checked(x: number): number {
  if (typeof x !== "number" || Number.isNaN(x)) throw invalid("x", x, "a number");
  return x;
}

/** A spec with its absent fields left out, and unbounded ends as null. */
export function specOf(type: string, fields: object): SamplerSpec {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  const isUnbounded = (value: unknown): boolean => value === Infinity || value === -Infinity;
  return { type, ...Object.fromEntries(given.map(([name, value]) => [name, isUnbounded(value) ? null : value])) };
}

export class NamedDistribution extends ScalarSampler implements Distribution {
  private inverse: Invert | undefined;
  private moments: MeanAndVariance | undefined;

  constructor(
    readonly definition: Definition,
    private readonly type: string,
    private readonly fields: Readonly<Record<string, unknown>>,
  ) {
    super();
  }

  get mean(): number {
    return (this.moments ??= this.definition.moments()).mean;
  }

  get variance(): number {
    return (this.moments ??= this.definition.moments()).variance;
  }

  pdf(x: number): number {
    return inSupport(this.definition, checked(x)) ? (this.definition.pdf?.(x) ?? exp(this.definition.logPdf(x))) : 0;
  }

  logPdf(x: number): number {
    return logPdfAt(this.definition, checked(x));
  }

  cdf(x: number): number {
    return tailsAt(this.definition, checked(x)).lower;
  }

  sf(x: number): number {
    return tailsAt(this.definition, checked(x)).upper;
  }

  quantile(u: number): number {
    if (!(typeof u === "number" && u >= 0 && u <= 1)) throw invalid("u", u, "a number from 0 to 1");
    return quantileAt(this.definition, fromLower(u));
  }

  /** Writes the quantiles of `count` uniforms. `out` may be `uniforms`. The first call builds any table. */
  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void {
    (this.inverse ??= this.definition.inversion())(kernel, uniforms, out, count);
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    if (this.definition.draw && this.fields.method !== "inversion")
      return this.definition.draw(kernel, stream, out, count);
    kernel.wasm.fillUniforms(stream, out, count);
    this.invert(kernel, out, out, count);
  }

  toJSON(): SamplerSpec {
    return structuredClone(specOf(this.type, this.fields));
  }
}

export const distributionField = /* @__PURE__ */ field<Distribution>(
  {
    kinds: ["object"],
    expected:
      "a named distribution that has a quantile, such as gamma({ shape: 2 }); a pinv sampler has its own truncate()",
  },
  (x) => x instanceof NamedDistribution,
);

/** Checks the options of the distribution called `type`, and builds it. */
export function createDistribution<Schema extends OptionsSchema>(
  type: string,
  schema: Schema,
  options: unknown,
  build: (parameters: v.InferOutput<Schema>) => Definition,
): Distribution {
  const parameters = parseOptions(schema, options, type);
  return new NamedDistribution(build(parameters), type, parameters);
}

class DrawOnly extends ScalarSampler {
  constructor(
    readonly draw: Draw,
    private readonly spec: SamplerSpec,
  ) {
    super();
  }

  toJSON(): SamplerSpec {
    return { ...this.spec };
  }
}

/** `createDistribution` for a distribution that offers draws alone. */
export function createSampler<Schema extends OptionsSchema>(
  type: string,
  schema: Schema,
  options: unknown,
  build: (parameters: v.InferOutput<Schema>) => Draw,
): Sampler {
  const parameters = parseOptions(schema, options, type);
  return new DrawOnly(build(parameters), specOf(type, parameters));
}
