// Checked factors of correlation and covariance matrices. An invalid matrix is refused, never mended.
import { invalid, WasmonteError } from "../../errors.js";
import { dot, rotate, rowOf, transposedMatrix } from "../../numerics/linalg/matrix.js";
import { symmetricEigen } from "../../numerics/linalg/symmetric-eigen.js";
import { type Field, listOf, real } from "../../validation/fields.js";

/** A square matrix, as a list of its rows. */
export type Matrix = readonly (readonly number[])[];

export const MAX_MATRIX_SIZE = 500;
/** What rounding in the user's own arithmetic may do to a correlation. */
const ROUNDING = 1e-12;
/** Below this, Cholesky's method would turn rounding error into a direction of its own. */
const LEAST_PIVOT = 1e-10;

export const matrixField: Field<Matrix> = /* @__PURE__ */ listOf(
  listOf(real({ min: -1e150, max: 1e150 }), MAX_MATRIX_SIZE),
  MAX_MATRIX_SIZE,
);

/** A copy, row after row, of a matrix that is square and symmetric but for rounding. */
function symmetricEntries(matrix: Matrix, field: string): Float64Array {
  const size = matrix.length;
  const entries = new Float64Array(size * size);
  matrix.forEach((row, i) => {
    if (row.length !== size) throw invalid(`${field}[${i}]`, row, `a row of ${size} numbers`, "invalid-matrix");
    for (let j = 0; j <= i; j++) {
      const mirrored = matrix[j][i];
      if (Math.abs(row[j] - mirrored) > ROUNDING * Math.sqrt(Math.abs(row[i])) * Math.sqrt(Math.abs(matrix[j][j]))) {
        throw invalid(`${field}[${i}][${j}]`, row[j], `${mirrored}, like ${field}[${j}][${i}]`, "invalid-matrix");
      }
      entries[i * size + j] = entries[j * size + i] = (row[j] + mirrored) / 2;
    }
  });
  return entries;
}

/** `symmetricEntries` of a matrix with a unit diagonal. */
export function correlationEntries(matrix: Matrix, field: string): Float64Array {
  const entries = symmetricEntries(matrix, field);
  matrix.forEach((row, i) => {
    if (Math.abs(row[i] - 1) > ROUNDING) throw invalid(`${field}[${i}][${i}]`, row[i], "1", "invalid-matrix");
    entries[i * matrix.length + i] = 1;
  });
  return entries;
}

/** Cholesky's factor of a matrix with a unit diagonal, if it is clearly positive definite. */
function cholesky(entries: Float64Array, size: number): Float64Array | undefined {
  const factor = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const row = rowOf(factor, size, i);
    for (let j = 0; j < i; j++) {
      row[j] = (entries[i * size + j] - dot(row, rowOf(factor, size, j), j)) / factor[j * size + j];
    }
    const pivot = 1 - dot(row, row, i);
    if (!(pivot > LEAST_PIVOT)) return undefined;
    row[i] = Math.sqrt(pivot);
  }
  return factor;
}

/** A lower triangular factor by way of the eigenvectors, if no eigenvalue is negative by more than rounding. */
function singularFactor(entries: Float64Array, size: number): Float64Array | undefined {
  if (entries.some((x) => !(Math.abs(x) <= 1 + ROUNDING))) return undefined;
  const { values, vectors } = symmetricEigen(entries, size);
  if (values[size - 1] < -ROUNDING * size) return undefined;
  const noise = 8 * Number.EPSILON * Math.max(size, values[0]);
  const roots = values.map((value) => (value > noise ? Math.sqrt(value) : 0));
  // Rotating the rows of a transposed factor leaves its product as it is.
  const upper = vectors.map((x, at) => x * roots[Math.floor(at / size)]);
  for (let i = 0; i < size; i++) {
    const row = rowOf(upper, size, i).subarray(i);
    for (let j = i + 1; j < size; j++) {
      const other = rowOf(upper, size, j).subarray(i);
      const length = Math.sqrt(row[0] * row[0] + other[0] * other[0]);
      if (Math.abs(other[0]) > Number.EPSILON) rotate(row, other, row[0] / length, other[0] / length);
      other[0] = 0;
    }
    if (row[0] < 0) row.forEach((x, j) => (row[j] = -x));
  }
  return transposedMatrix(upper, size);
}

function indefinite(
  entries: Float64Array,
  size: number,
  field: string,
  subject: string,
  remedy: string,
): WasmonteError {
  const smallest = Number(symmetricEigen(entries, size).values[size - 1].toPrecision(6));
  const message = `${subject} must be positive semidefinite, but its smallest eigenvalue is ${smallest}. ${remedy}`;
  return new WasmonteError("invalid-matrix", message, { field });
}

/**
 * The lower triangular L, row after row, for which L·Lᵀ is this correlation matrix, which may be singular. Messages
 * call it `field`, or `subject` if it was derived from that field. The kernel
 * `multiplyLinesLower` applies L.
 */
export function correlationFactor(matrix: Matrix, field: string, subject = field): Float64Array {
  const size = matrix.length;
  const entries = correlationEntries(matrix, field);
  const factor = cholesky(entries, size) ?? singularFactor(entries, size);
  if (factor) return factor;
  throw indefinite(entries, size, field, subject, "repairCorrelation gives the nearest valid matrix.");
}

/** `correlationFactor` for a covariance matrix. Variances may be zero, and of very different sizes. */
export function covarianceFactor(matrix: Matrix, field: string): Float64Array {
  const size = matrix.length;
  const entries = symmetricEntries(matrix, field);
  const deviations = matrix.map((row, i) => {
    if (row[i] < 0) throw invalid(`${field}[${i}][${i}]`, row[i], "a variance of at least 0", "invalid-matrix");
    return Math.sqrt(row[i]);
  });
  const scaled = entries.map((x, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    return i === j ? 1 : x && x / deviations[i] / deviations[j];
  });
  const factor = cholesky(scaled, size) ?? singularFactor(scaled, size);
  if (factor) return factor.map((x, at) => x * deviations[Math.floor(at / size)]);
  throw indefinite(entries, size, field, field, "Mend its correlations with repairCorrelation.");
}
