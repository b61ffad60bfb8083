import { rotate, rowOf, transposedMatrix } from "./matrix.js";
import { symmetricEigen } from "./symmetric-eigen.js";
import { dot } from "./vectors.js";

/** Below this, Cholesky's method would turn rounding error into a direction of its own. */
const LEAST_PIVOT = 1e-10;

function definiteFactor(entries: Float64Array, size: number): Float64Array | undefined {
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

/** The eigenvectors times the roots of their eigenvalues, made triangular by Givens rotations. */
function singularFactor(entries: Float64Array, size: number, rounding: number): Float64Array | undefined {
  if (entries.some((x) => !(Math.abs(x) <= 1 + rounding))) return undefined;
  const { values, vectors } = symmetricEigen(entries, size);
  if (values[size - 1] < -rounding * size) return undefined;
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

/**
 * The lower triangular L with L·Lᵀ equal to a symmetric matrix of unit diagonal, which may be singular. It is undefined
 * if the matrix is further from positive semidefinite than an error of `rounding` in each entry explains.
 */
export function choleskyFactor(entries: Float64Array, size: number, rounding: number): Float64Array | undefined {
  return definiteFactor(entries, size) ?? singularFactor(entries, size, rounding);
}
