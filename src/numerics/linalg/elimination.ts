// Gaussian elimination: determinants, and least squares by the normal equations.
import type { Vector } from "./vectors.js";

/** A regressor that the earlier ones explain to within this share of its square adds only rounding error. */
const COLLINEAR = 1e-11;

/** Subtracts multiples of row `k` from the rows below it. Column `k`, which would become zero, is left as it is. */
function eliminateBelow(rows: number[][], k: number): void {
  const pivots = rows[k];
  for (let i = k + 1; i < rows.length; i++) {
    const row = rows[i];
    const factor = row[k] / pivots[k];
    for (let j = k + 1; j < row.length; j++) row[j] -= factor * pivots[j];
  }
}

/** |det| of some rows, with partial pivoting. */
export function volumeOf(vectors: readonly Vector[]): number {
  const rows = vectors.map((row) => row.slice());
  let volume = 1;
  for (let k = 0; k < rows.length && volume > 0; k++) {
    for (let i = k + 1; i < rows.length; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    }
    volume *= Math.abs(rows[k][k]);
    eliminateBelow(rows, k);
  }
  return volume;
}

/**
 * The coefficients that solve gram · β = moments, for a row-major Gram matrix. A regressor that is zero, or a
 * combination of earlier ones, gets the coefficient 0.
 */
export function solveNormalEquations(gram: ArrayLike<number>, moments: ArrayLike<number>): number[] {
  const solution = Array.from(moments);
  const size = solution.length;
  const rows = solution.map((moment, i) => [...solution.map((_, j) => gram[i * size + j]), moment]);
  const kept = rows.map((row, k) => {
    const isIndependent = row[k] > COLLINEAR * gram[k * size + k];
    if (isIndependent) eliminateBelow(rows, k);
    return isIndependent;
  });
  for (let i = size - 1; i >= 0; i--) {
    let rest = rows[i][size];
    for (let j = i + 1; j < size; j++) rest -= rows[i][j] * solution[j];
    solution[i] = kept[i] ? rest / rows[i][i] : 0;
  }
  return solution;
}
