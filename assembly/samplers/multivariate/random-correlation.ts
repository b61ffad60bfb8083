// A correlation matrix with given eigenvalues (Bendel and Mickey 1978), in the stable form of Davies and Higham (2000):
// take a random factor with those singular values, and rotate pairs of its rows until each has unit length.
import { getDouble, setDouble } from "../../kernel/memory";
import { drawOrthogonal } from "./orthogonal";
import { dot, rowOf, storeGram } from "./rows";

/** Rotates two rows, whose squared lengths are on either side of 1 by these amounts, so that the first has length 1. */
function balance(row: usize, other: usize, size: i32, excess: f64, otherExcess: f64): void {
  const product = dot(row, other, size);
  const tan = excess / (product + copysign(Math.sqrt(product * product - excess * otherExcess), product));
  const cos = 1 / Math.sqrt(1 + tan * tan);
  const sin = cos * tan;
  for (let k = 0; k < size; k++) {
    const x = getDouble(row, k);
    setDouble(row, k, cos * x - sin * getDouble(other, k));
    setDouble(other, k, sin * x + cos * getDouble(other, k));
  }
}

/** One matrix. `roots` are the square roots of eigenvalues that sum to `size`, and `work` has room for a matrix. */
export function drawCorrelation(stream: usize, out: usize, roots: usize, size: i32, work: usize): void {
  drawOrthogonal(stream, work, size);
  for (let at = 0; at < size * size; at++) setDouble(work, at, getDouble(work, at) * getDouble(roots, at % size));
  for (let i = 0; i < size; i++) {
    const row = rowOf(work, size, i);
    const excess = dot(row, row, size) - 1;
    // The excesses sum to zero, so a later row has the other sign unless this one's is rounding error.
    for (let j = i + 1; j < size; j++) {
      const other = rowOf(work, size, j);
      const otherExcess = dot(other, other, size) - 1;
      if (excess * otherExcess >= 0) continue;
      balance(row, other, size, excess, otherExcess);
      break;
    }
  }
  storeGram(work, size, out);
  for (let at = 0; at < size * size; at++) {
    setDouble(out, at, at % (size + 1) == 0 ? 1 : max<f64>(-1, min<f64>(1, getDouble(out, at))));
  }
}
