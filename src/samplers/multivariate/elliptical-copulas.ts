// The Gaussian and t copulas: a normal or t vector, through the distribution function of its coordinates.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { sin } from "../../numerics/elementary.js";
import { either, real, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import type { SamplerSpec } from "../core/sampler.js";
import { type Copula, dependenceOf } from "./copula.js";
import { dfField, Elliptical } from "./elliptical.js";
import { correlationEntries, correlationFactor, type Matrix, matrixField, MAX_MATRIX_SIZE } from "./factor.js";
import { studentCdf } from "./student-cdf.js";

const coefficientField = real({ min: -1, max: 1 });
const dependenceField = v.optional(either(coefficientField, matrixField));

const sharedFields = {
  /** The correlation matrix of the normals or t variates behind the copula, or one number for every pair. */
  correlation: dependenceField,
  /** Kendall's tau in the same two forms, in place of `correlation`, which is then sin(π · tau / 2). */
  tau: dependenceField,
  /** Up to 500. Default: the rows of the matrix, or 2. */
  dimension: v.optional(whole({ min: 1, max: MAX_MATRIX_SIZE })),
};

const gaussianSchema = v.strictObject({
  ...sharedFields,
  /** Spearman's rho in the same two forms, in place of `correlation`, which is then 2 · sin(π · spearman / 6). */
  spearman: dependenceField,
});

const studentSchema = v.strictObject({
  ...sharedFields,
  /** The degrees of freedom, from 0.2 to 1e6. */
  df: dfField,
});

export type GaussianCopulaOptions = v.InferInput<typeof gaussianSchema>;
export type TCopulaOptions = v.InferInput<typeof studentSchema>;

class EllipticalCopula extends Elliptical implements Copula {
  readonly isCopula = true;
  private readonly cdf: (kernel: Kernel, values: Address, count: number) => void;

  constructor(spec: SamplerSpec, factor: Float64Array, df?: number) {
    super(spec, factor, df);
    this.cdf = df ? studentCdf(df) : ({ wasm }, values, count) => wasm.normalCdfBlock(values, values, count);
  }

  protected finish(kernel: Kernel, column: Address, count: number): void {
    this.cdf(kernel, column, count);
    kernel.wasm.clampToOpenUnit(column, count);
  }
}

/** The correlation of two normals that have a given rank correlation (Kruskal 1958). */
const FROM_RANKS = {
  tau: { formula: "sin(π/2 · #)", correlation: (tau: number) => sin((Math.PI / 2) * tau) },
  spearman: {
    formula: "2 · sin(π/6 · #)",
    correlation: (rho: number) => (Math.abs(rho) === 1 ? rho : 2 * sin((Math.PI / 6) * rho)),
  },
};

function exchangeable(coefficient: number, size: number): Matrix {
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? 1 : coefficient)));
}

function ellipticalCopula(type: string, options: v.InferOutput<typeof gaussianSchema> & { df?: number }): Copula {
  const { dimension, df, correlation, tau, spearman } = options;
  const [given, name] = df
    ? dependenceOf(type, { correlation, tau })
    : dependenceOf(type, { correlation, tau, spearman });
  const field = `${type}.${name}`;
  let matrix = typeof given === "number" ? exchangeable(given, dimension ?? 2) : given;
  if (dimension !== undefined && dimension !== matrix.length) {
    throw invalid(`${type}.dimension`, dimension, `${matrix.length}, the rows of ${name}`);
  }
  const ranks = name === "correlation" ? undefined : FROM_RANKS[name];
  if (ranks) {
    correlationEntries(matrix, field);
    matrix = matrix.map((row, i) =>
      row.map((x, j) => (i === j ? 1 : ranks.correlation(parseValue(coefficientField, x, `${field}[${i}][${j}]`)))),
    );
  }
  const factor = correlationFactor(matrix, field, ranks?.formula.replace("#", field) ?? field);
  const spec = { type, [name]: given, dimension: matrix.length };
  return new EllipticalCopula(df ? { ...spec, df } : spec, factor, df);
}

/** The Gaussian copula. It has no tail dependence. */
export function gaussianCopula(options: GaussianCopulaOptions): Copula {
  return ellipticalCopula("gaussianCopula", parseOptions(gaussianSchema, options, "gaussianCopula"));
}

/** The t copula. Both tails are dependent, and more so as `df` falls. */
export function tCopula(options: TCopulaOptions): Copula {
  return ellipticalCopula("tCopula", parseOptions(studentSchema, options, "tCopula"));
}
