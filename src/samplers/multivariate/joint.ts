// Sklar (1959): any distribution of vectors is a copula with each coordinate put through a quantile function.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { byteAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { listOf, nested } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { BlockSampler, Sampler, SamplerSpec, VectorSampler } from "../core/sampler.js";
import { ColumnSampler } from "./column-sampler.js";
import type { Copula } from "./copula.js";
import { type Marginal, marginalOf } from "./marginal.js";

const A_COPULA = "a copula, such as gaussianCopula({ correlation: 0.5 })";

const schema = v.strictObject({
  /** The dependence between the coordinates. */
  copula: nested<Copula>(A_COPULA),
  /** The distribution of each coordinate: any with a quantile function. */
  marginals: listOf(nested<Sampler>("a distribution with a quantile function"), 10_000),
});

export type JointOptions = v.InferInput<typeof schema>;

class Joint extends ColumnSampler {
  readonly dimension: number;
  readonly uniformsPerDraw: number;

  constructor(
    private readonly copula: ColumnSampler,
    private readonly marginals: readonly Marginal[],
  ) {
    super();
    this.dimension = copula.dimension;
    this.uniformsPerDraw = copula.uniformsPerDraw;
  }

  override drawColumns(kernel: Kernel, stream: Address, out: Address, count: number, columnBytes: number): void {
    this.copula.drawColumns(kernel, stream, out, count, columnBytes);
    this.applyMarginals(kernel, out, count, columnBytes);
  }

  fromUniforms(kernel: Kernel, uniforms: Address, out: Address, count: number, columnBytes: number): void {
    this.copula.fromUniforms(kernel, uniforms, out, count, columnBytes);
    this.applyMarginals(kernel, out, count, columnBytes);
  }

  toJSON(): SamplerSpec {
    return {
      type: "joint",
      copula: this.copula.toJSON(),
      marginals: this.marginals.map((distribution) => distribution.toJSON()),
    };
  }

  private applyMarginals(kernel: Kernel, columns: Address, count: number, columnBytes: number): void {
    this.marginals.forEach((distribution, d) =>
      distribution.invert(kernel, byteAt(columns, d * columnBytes), byteAt(columns, d * columnBytes), count),
    );
  }
}

/** The distribution with this copula and these marginals. */
export function joint(options: JointOptions): VectorSampler {
  const { copula, marginals } = parseOptions(schema, options, "joint");
  if (!(copula instanceof ColumnSampler && copula.isCopula)) throw invalid("joint.copula", copula, A_COPULA);
  if (marginals.length !== copula.dimension) {
    throw invalid("joint.marginals", marginals, `a list of ${copula.dimension}, the copula's dimension`);
  }
  return new Joint(
    copula,
    marginals.map((distribution, d) => marginalOf(distribution, `joint.marginals[${d}]`)),
  );
}

export function restoreJoint(fields: unknown, restore: (spec: unknown) => BlockSampler): VectorSampler {
  const { copula, marginals } = parseOptions(schema, fields, "joint");
  return joint({
    copula: restore(copula),
    marginals: marginals.map((distribution) => restore(distribution)),
  } as unknown as JointOptions);
}
