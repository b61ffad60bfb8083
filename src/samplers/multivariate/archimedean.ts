// What the Archimedean copulas have in common: one parameter for every pair, and a kernel from uniforms to draws.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { byteAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { bisect } from "../../numerics/bisect.js";
import { real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { SamplerSpec } from "../core/sampler.js";
import { ColumnSampler } from "./column-sampler.js";
import { type Copula, dependenceOf } from "./copula.js";

const schema = v.strictObject({
  /** The family's own parameter. */
  theta: v.optional(real()),
  /** Kendall's tau of each pair, in place of `theta`. */
  tau: v.optional(real({ min: -1, max: 1 })),
  /** From 2 to 10,000. Default: 2. */
  dimension: v.optional(whole({ min: 2, max: 10_000 }), 2),
});

export type ArchimedeanOptions = v.InferInput<typeof schema>;

export interface ArchimedeanCopula extends Copula {
  readonly theta: number;
  /** Kendall's tau of each pair. */
  readonly tau: number;
}

/** The arrays of `ColumnSampler.fromUniforms`, in the order that the kernels take them. */
type Columns = [uniforms: Address, out: Address, columnBytes: number, count: number];

export interface CopulaFamily {
  type: string;
  /** The least and the greatest theta. */
  range(dimension: number): [number, number];
  /** Kendall's tau, which rises with theta. */
  tau(theta: number): number;
  /** The uniforms that a draw takes beyond one for each coordinate. */
  extraUniforms(dimension: number): number;
  transform(wasm: Kernel["wasm"], columns: Columns, dimension: number, theta: number): void;
}

/** The formulas are 0/0 at a theta of 0, and give the limit, independence, at this one. */
const NEARLY_ZERO = 1e-100;

class Archimedean extends ColumnSampler implements ArchimedeanCopula {
  readonly isCopula = true;
  readonly uniformsPerDraw: number;
  readonly tau: number;

  constructor(
    private readonly family: CopulaFamily,
    readonly dimension: number,
    readonly theta: number,
  ) {
    super();
    this.uniformsPerDraw = dimension + family.extraUniforms(dimension);
    this.tau = family.tau(theta);
  }

  fromUniforms({ wasm }: Kernel, uniforms: Address, out: Address, count: number, columnBytes: number): void {
    const { family, dimension } = this;
    const theta = Math.abs(this.theta) < NEARLY_ZERO ? NEARLY_ZERO : this.theta;
    family.transform(wasm, [uniforms, out, columnBytes, count], dimension, theta);
    for (let d = 0; d < dimension; d++) wasm.clampToOpenUnit(byteAt(out, d * columnBytes), count);
  }

  toJSON(): SamplerSpec {
    return { type: this.family.type, theta: this.theta, dimension: this.dimension };
  }
}

function thetaFor(tau: number, family: CopulaFamily, [least, most]: [number, number]): number {
  if (tau <= family.tau(least)) return least;
  return tau === 0 ? 0 : bisect(least, most, (theta) => family.tau(theta) >= tau)[1];
}

export function archimedean(family: CopulaFamily, options: ArchimedeanOptions): ArchimedeanCopula {
  const { theta, tau, dimension } = parseOptions(schema, options, family.type);
  const [given, name] = dependenceOf(family.type, { theta: theta, tau: tau });
  const range = family.range(dimension);
  const [least, most] = name === "tau" ? range.map(family.tau) : range;
  if (given < least || given > most) {
    throw invalid(`${family.type}.${name}`, given, `a number from ${least} to ${most} in ${dimension} dimensions`);
  }
  return new Archimedean(family, dimension, theta ?? thetaFor(given, family, range));
}
