// Short vectors as plain arrays, which set-ups make by the million: a typed array costs ten times as much to allocate.
export type Vector = readonly number[];

/** The inner product of the first `length` entries. */
export function dot(x: ArrayLike<number>, y: ArrayLike<number>, length = x.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += x[i] * y[i];
  return sum;
}

export function norm(x: Vector): number {
  return Math.sqrt(dot(x, x));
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
  for (let i = 0; i < vectors.length; i++) products.push(dot(vectors[i], x));
  return products;
}

/** What is left of `x` at right angles to some orthonormal vectors. A second pass removes the rounding of the first. */
export function residual(x: Vector, basis: readonly Vector[]): Vector {
  return [...basis, ...basis].reduce((rest, axis) => plus(rest, axis, -dot(rest, axis)), x);
}

/** Gram–Schmidt, for independent vectors. */
export function orthonormalised(vectors: readonly Vector[]): Vector[] {
  const basis: Vector[] = [];
  for (const vector of vectors) basis.push(normalised(residual(vector, basis)));
  return basis;
}

/** The weights that combine some independent axes into `x`. */
export function coordinatesIn(axes: readonly Vector[], x: Vector): number[] {
  return axes.map((axis) => {
    const dual = residual(axis, orthonormalised(axes.filter((other) => other !== axis)));
    return dot(dual, x) / dot(dual, axis);
  });
}
