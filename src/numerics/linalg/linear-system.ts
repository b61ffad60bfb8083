// A square system of equations, factored once by Gaussian elimination with partial pivoting: P A = L U.

/** The factors of a matrix A, which solve A x = b and Aᵀ x = b for many right-hand sides. */
export class LinearSystem {
  /** L below the diagonal, without its ones, and U from the diagonal on. */
  private readonly rows: number[][];
  /** The row of A that stands in each place. */
  private readonly order: number[];

  /** A singular matrix gives solutions that are not finite. */
  constructor(size: number, entry: (row: number, column: number) => number) {
    const order = (this.order = Array.from({ length: size }, (_, i) => i));
    const rows = (this.rows = order.map((i) => order.map((j) => entry(i, j))));
    for (let k = 0; k < size; k++) {
      let pivot = k;
      for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
      [rows[k], rows[pivot], order[k], order[pivot]] = [rows[pivot], rows[k], order[pivot], order[k]];
      const pivots = rows[k];
      for (let i = k + 1; i < size; i++) {
        const row = rows[i];
        const factor = (row[k] /= pivots[k]);
        for (let j = k + 1; j < size; j++) row[j] -= factor * pivots[j];
      }
    }
  }

  solve(b: ArrayLike<number>): number[] {
    const { rows } = this;
    const x = this.order.map((i) => b[i]);
    for (let i = 0; i < x.length; i++) for (let j = 0; j < i; j++) x[i] -= rows[i][j] * x[j];
    for (let i = x.length - 1; i >= 0; i--) {
      for (let j = i + 1; j < x.length; j++) x[i] -= rows[i][j] * x[j];
      x[i] /= rows[i][i];
    }
    return x;
  }

  solveTransposed(b: ArrayLike<number>): number[] {
    const { rows } = this;
    const y = Array.from(b);
    for (let i = 0; i < y.length; i++) {
      y[i] /= rows[i][i];
      for (let j = i + 1; j < y.length; j++) y[j] -= rows[i][j] * y[i];
    }
    for (let i = y.length - 1; i >= 0; i--) for (let j = 0; j < i; j++) y[j] -= rows[i][j] * y[i];
    const x = y.slice();
    this.order.forEach((row, i) => (x[row] = y[i]));
    return x;
  }
}
