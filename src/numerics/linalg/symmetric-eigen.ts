// Eigenvalues and eigenvectors of a symmetric matrix (Golub and Van Loan 2013, section 8.3).
//
// It uses only arithmetic and square roots, so every engine gives the same bits. It is written here because every
// price may need it, and loading a matrix library takes longer than starting Node.
import { addScaled, identityMatrix, rotate, rowOf } from "./matrix.js";
import { dot } from "./vectors.js";

export interface Eigensystem {
  /** From the largest down. */
  values: Float64Array;
  /** Row k is the unit eigenvector of `values[k]`. Its first entry is not negative. */
  vectors: Float64Array;
}

/** The matrix is scaled so that its largest entry is 1. Beside that, an entry this small is rounding error. */
const NEGLIGIBLE = Number.EPSILON / 4;

/** Householder's reduction. `basis` is reflected too, so that its rows are the tridiagonal matrix's axes. */
function tridiagonalize(matrix: Float64Array, size: number, basis: Float64Array): Float64Array {
  const beside = new Float64Array(size);
  for (let k = 0; k + 1 < size; k++) {
    const tailOf = (i: number): Float64Array => rowOf(matrix, size, i).subarray(k + 1);
    const mirror = tailOf(k);
    const norm = Math.sqrt(dot(mirror, mirror));
    if (norm < NEGLIGIBLE) continue;
    beside[k] = mirror[0] > 0 ? -norm : norm;
    mirror[0] -= beside[k];
    const weight = 2 / dot(mirror, mirror);
    const image = mirror.map((_, i) => weight * dot(tailOf(k + 1 + i), mirror));
    addScaled(image, mirror, (-weight * dot(image, mirror)) / 2);
    const along = new Float64Array(size);
    mirror.forEach((entry, i) => {
      addScaled(tailOf(k + 1 + i), image, -entry);
      addScaled(tailOf(k + 1 + i), mirror, -image[i]);
      addScaled(along, rowOf(basis, size, k + 1 + i), entry);
    });
    mirror.forEach((entry, i) => addScaled(rowOf(basis, size, k + 1 + i), along, -weight * entry));
  }
  return beside;
}

/** One implicit QR step with Wilkinson's shift, on rows `first` to `last` of the tridiagonal matrix. */
function chaseBulge(
  diagonal: Float64Array,
  beside: Float64Array,
  basis: Float64Array,
  first: number,
  last: number,
): void {
  const gap = (diagonal[last - 1] - diagonal[last]) / 2;
  const corner = beside[last - 1] * beside[last - 1];
  const shift = diagonal[last] - corner / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + corner));
  let kept = diagonal[first] - shift;
  let bulge = beside[first];
  for (let k = first; k < last; k++) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    const cos = kept / length;
    const sin = bulge / length;
    if (k > first) beside[k - 1] = length;
    const mixed = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
    diagonal[k] += sin * mixed;
    diagonal[k + 1] -= sin * mixed;
    kept = beside[k] = cos * mixed - beside[k];
    bulge = sin * beside[k + 1];
    beside[k + 1] *= cos;
    rotate(rowOf(basis, diagonal.length, k), rowOf(basis, diagonal.length, k + 1), cos, sin);
  }
}

/** The eigensystem of a finite symmetric matrix, given row after row. */
export function symmetricEigen(matrix: Float64Array, size: number): Eigensystem {
  const scale = matrix.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0) || 1;
  const reduced = matrix.map((x) => x / scale);
  const basis = identityMatrix(size);
  const beside = tridiagonalize(reduced, size, basis);
  const diagonal = beside.map((_, i) => reduced[i * size + i]);

  const isCoupled = (i: number): boolean =>
    Math.abs(beside[i]) > NEGLIGIBLE * (1 + Math.abs(diagonal[i]) + Math.abs(diagonal[i + 1]));
  for (let last = size - 1; last > 0;) {
    let first = last;
    while (first > 0 && isCoupled(first - 1)) first--;
    if (first === last) last--;
    else chaseBulge(diagonal, beside, basis, first, last);
  }

  const order = Array.from(diagonal.keys()).sort((i, j) => diagonal[j] - diagonal[i]);
  const vectors = new Float64Array(size * size);
  order.forEach((i, k) => addScaled(rowOf(vectors, size, k), rowOf(basis, size, i), basis[i * size] < 0 ? -1 : 1));
  return { values: Float64Array.from(order, (i) => diagonal[i] * scale), vectors };
}
