// Short vectors as plain arrays, which set-ups make by the million: a typed array costs ten times as much to allocate.
export type Vector = readonly number[];

export function inner(x: Vector, y: Vector): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function norm(x: Vector): number {
  return Math.sqrt(inner(x, x));
}

export function times(x: Vector, factor: number): number[] {
  // With `map`, V8 would box each double.
  const product = x.slice();
  for (let i = 0; i < x.length; i++) product[i] *= factor;
  return product;
}

/** x + weight · y. */
export function plus(x: Vector, y: Vector, weight = 1): number[] {
  const sum = x.slice();
  for (let i = 0; i < x.length; i++) sum[i] += weight * y[i];
  return sum;
}

export function normalised(x: Vector): number[] {
  return times(x, 1 / norm(x));
}

export function zeros(size: number): number[] {
  return Array.from({ length: size }, () => 0);
}

export function unitVectors(size: number): number[][] {
  return zeros(size).map((_, i) => zeros(size).map((_, j) => Number(i === j)));
}

/** Σ weights[i] · vectors[i]. */
export function combination(vectors: readonly Vector[], weights: Vector): number[] {
  const sum = times(vectors[0], weights[0]);
  for (let i = 1; i < vectors.length; i++) {
    const vector = vectors[i];
    const weight = weights[i];
    for (let j = 0; j < sum.length; j++) sum[j] += weight * vector[j];
  }
  return sum;
}

/** The inner product of each of some vectors with `x`. */
export function projections(vectors: readonly Vector[], x: Vector): number[] {
  const products: number[] = [];
  for (let i = 0; i < vectors.length; i++) products.push(inner(vectors[i], x));
  return products;
}

/** What is left of `x` at right angles to some orthonormal vectors. A second pass removes the rounding of the first. */
export function residual(x: Vector, basis: readonly Vector[]): Vector {
  return [...basis, ...basis].reduce((rest, axis) => plus(rest, axis, -inner(rest, axis)), x);
}

/** Gram–Schmidt, for independent vectors. */
export function orthonormalised(vectors: readonly Vector[]): Vector[] {
  const basis: Vector[] = [];
  for (const vector of vectors) basis.push(normalised(residual(vector, basis)));
  return basis;
}

/** |det| of some rows, by elimination with partial pivoting. */
export function volumeOf(vectors: readonly Vector[]): number {
  const rows = vectors.map((row) => row.slice());
  let volume = 1;
  for (let k = 0; k < rows.length && volume > 0; k++) {
    for (let i = k + 1; i < rows.length; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    }
    volume *= Math.abs(rows[k][k]);
    for (let i = k + 1; i < rows.length; i++) {
      const factor = rows[i][k] / rows[k][k];
      for (let j = k + 1; j < rows.length; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return volume;
}

/** The weights that combine some independent axes into `x`. */
export function coordinatesIn(axes: readonly Vector[], x: Vector): number[] {
  return axes.map((axis) => {
    const dual = residual(axis, orthonormalised(axes.filter((other) => other !== axis)));
    return inner(dual, x) / inner(dual, axis);
  });
}
