/** A regressor that the earlier ones explain to within this share of its square adds only rounding error. */
const COLLINEAR = 1e-11;

/**
 * The coefficients that solve gram · β = moments, for a row-major Gram matrix. A regressor that is zero, or a
 * combination of earlier ones, gets the coefficient 0.
 */
export function solveNormalEquations(gram: ArrayLike<number>, moments: ArrayLike<number>): number[] {
  const size = moments.length;
  const a = Float64Array.from(gram);
  const b = Array.from(moments);
  const kept = b.map((_, pivot) => {
    const diagonal = a[pivot * size + pivot];
    if (!(diagonal > COLLINEAR * gram[pivot * size + pivot])) return false;
    for (let row = pivot + 1; row < size; row++) {
      const factor = a[row * size + pivot] / diagonal;
      for (let column = pivot; column < size; column++) a[row * size + column] -= factor * a[pivot * size + column];
      b[row] -= factor * b[pivot];
    }
    return true;
  });
  for (let row = size - 1; row >= 0; row--) {
    for (let column = row + 1; column < size; column++) b[row] -= a[row * size + column] * b[column];
    b[row] = kept[row] ? b[row] / a[row * size + row] : 0;
  }
  return b;
}
