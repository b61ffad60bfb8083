// Cholesky factors of correlation and covariance matrices. An invalid matrix is refused, never repaired.
import { invalid, WasmonteError } from "../../errors.js";
import { choleskyFactor } from "../../numerics/linalg/cholesky.js";
import { symmetricEigen } from "../../numerics/linalg/symmetric-eigen.js";
import { type Field, listOf, real } from "../../validation/fields.js";

/** A square matrix, as a list of its rows. */
export type Matrix = readonly (readonly number[])[];

export const MAX_MATRIX_SIZE = 500;
/** What rounding in the user's own arithmetic may do to a correlation. */
const ROUNDING = 1e-12;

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
  const factor = choleskyFactor(entries, size, ROUNDING);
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
  const factor = choleskyFactor(scaled, size, ROUNDING);
  if (factor) return factor.map((x, at) => x * deviations[Math.floor(at / size)]);
  throw indefinite(entries, size, field, field, "Mend its correlations with repairCorrelation.");
}
