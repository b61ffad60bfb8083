// The multivariate normal and t: a triangular factor times independent normals, over the root of a chi-square for the t.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { byteAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { real } from "../../validation/fields.js";
import { vectorOf } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import type { SamplerSpec, VectorSampler } from "../core/sampler.js";
import { pinv } from "../density/pinv.js";
import { columnsOf, ColumnSampler } from "./column-sampler.js";
import { covarianceFactor, type Matrix, matrixField, MAX_MATRIX_SIZE } from "./factor.js";
import { type Marginal, marginalOf } from "./marginal.js";

export const dfField = /* @__PURE__ */ real({ min: 0.2, max: 1e6 });
const centreField = v.optional(vectorOf(real({ min: -1e300, max: 1e300 }), MAX_MATRIX_SIZE));

const normalSchema = v.strictObject({
  /** Default: zeros. */
  mean: centreField,
  /** Up to 500 rows. It may be singular. */
  covariance: matrixField,
});

const studentSchema = v.strictObject({
  /** The degrees of freedom, from 0.2 to 1e6. */
  df: dfField,
  /** Default: zeros. */
  location: centreField,
  /** Up to 500 rows. It may be singular. The covariance is this times df / (df − 2). */
  scale: matrixField,
});

export type MultivariateNormalOptions = v.InferInput<typeof normalSchema>;
export type MultivariateTOptions = v.InferInput<typeof studentSchema>;

/** Centred normal vectors, or t vectors if there is a `df`. */
export abstract class Elliptical extends ColumnSampler {
  readonly dimension: number;
  readonly uniformsPerDraw: number;
  private readonly spec: SamplerSpec;
  private readonly factor: Table;
  private mixing: Marginal | undefined;

  constructor(
    spec: SamplerSpec,
    factor: Float64Array,
    private readonly df: number | undefined,
  ) {
    super();
    this.spec = structuredClone(spec);
    this.factor = new Table(factor);
    this.dimension = Math.sqrt(factor.length);
    this.uniformsPerDraw = this.dimension + (df === undefined ? 0 : 1);
  }

  /** Maps coordinate `d` of the centred draws in place. */
  protected abstract finish(kernel: Kernel, column: Address, count: number, d: number): void;

  override drawColumns(kernel: Kernel, stream: Address, out: Address, count: number, columnBytes: number): void {
    const { dimension, df } = this;
    const inputs = columnsOf(kernel, this.uniformsPerDraw, count, columnBytes, (rows) =>
      df === undefined
        ? kernel.wasm.fillZiggurat(stream, rows, dimension * count)
        : kernel.wasm.fillStudentInputs(stream, rows, count, dimension, df),
    );
    this.correlate(kernel, inputs, byteAt(inputs, dimension * columnBytes), out, count, columnBytes);
  }

  fromUniforms(kernel: Kernel, uniforms: Address, out: Address, count: number, columnBytes: number): void {
    const end = this.dimension * columnBytes;
    for (let at = 0; at < end; at += columnBytes)
      kernel.wasm.normalQuantileBlock(byteAt(uniforms, at), byteAt(out, at), count);
    const chiSquares = kernel.allocate(count);
    if (this.df !== undefined) {
      // The distribution of log(chi-square / df), which is smooth where that of the chi-square has a pole.
      this.mixing ??= marginalOf(pinv({ logPdf: `${this.df / 2} * (x - expm1(x))` }), "df");
      this.mixing.invert(kernel, byteAt(uniforms, end), chiSquares, count);
      kernel.wasm.expBlock(chiSquares, chiSquares, count);
      kernel.wasm.affineBlock(chiSquares, chiSquares, count, this.df, 0);
    }
    this.correlate(kernel, out, chiSquares, out, count, columnBytes);
  }

  toJSON(): SamplerSpec {
    return structuredClone(this.spec);
  }

  private correlate(
    kernel: Kernel,
    normals: Address,
    chiSquares: Address,
    out: Address,
    count: number,
    columnBytes: number,
  ): void {
    const { dimension, df } = this;
    kernel.wasm.multiplyLinesLower(this.factor.address(kernel), dimension, normals, out, columnBytes, count);
    if (df !== undefined) kernel.wasm.scaleByChiSquared(out, columnBytes, dimension, chiSquares, df, count);
    for (let d = 0; d < dimension; d++) this.finish(kernel, byteAt(out, d * columnBytes), count, d);
  }
}

class Shifted extends Elliptical {
  constructor(
    spec: SamplerSpec,
    factor: Float64Array,
    df: number | undefined,
    private readonly centre: readonly number[],
  ) {
    super(spec, factor, df);
  }

  protected finish({ wasm }: Kernel, column: Address, count: number, d: number): void {
    wasm.affineBlock(column, column, count, 1, this.centre[d]);
  }
}

function centreFor(matrix: Matrix, given: readonly number[] | undefined, field: string): number[] {
  if (given && given.length !== matrix.length) {
    throw invalid(field, given, `a list of ${matrix.length}, one for each row of the matrix`);
  }
  return matrix.map((_, i) => given?.[i] ?? 0);
}

/** The multivariate normal distribution. */
export function multivariateNormal(options: MultivariateNormalOptions): VectorSampler {
  const type = "multivariateNormal";
  const { mean: given, covariance } = parseOptions(normalSchema, options, type);
  const mean = centreFor(covariance, given, `${type}.mean`);
  return new Shifted({ type, mean, covariance }, covarianceFactor(covariance, `${type}.covariance`), undefined, mean);
}

/** The multivariate t distribution. */
export function multivariateT(options: MultivariateTOptions): VectorSampler {
  const type = "multivariateT";
  const { df, location: given, scale } = parseOptions(studentSchema, options, type);
  const location = centreFor(scale, given, `${type}.location`);
  return new Shifted({ type, df, location, scale }, covarianceFactor(scale, `${type}.scale`), df, location);
}
