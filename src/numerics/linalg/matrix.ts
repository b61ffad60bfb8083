// Square matrices as flat arrays in row-major order, and operations on their rows in place.

export function identityMatrix(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) matrix[i * size + i] = 1;
  return matrix;
}

export function transposedMatrix(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((_, at) => matrix[(at % size) * size + Math.floor(at / size)]);
}

export function rowOf(matrix: Float64Array, size: number, i: number): Float64Array {
  return matrix.subarray(i * size, (i + 1) * size);
}

/** y += weight · x. */
export function addScaled(y: Float64Array, x: Float64Array, weight: number): void {
  for (let i = 0; i < y.length; i++) y[i] += weight * x[i];
}

/** A plane rotation in place: x becomes cos · x + sin · y, and y becomes cos · y − sin · x. */
export function rotate(x: Float64Array, y: Float64Array, cos: number, sin: number): void {
  for (let i = 0; i < x.length; i++) {
    const first = x[i];
    x[i] = cos * first + sin * y[i];
    y[i] = cos * y[i] - sin * first;
  }
}
