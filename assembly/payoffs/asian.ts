// Sums over the rows that `steps`, an array of `fixings` 32-bit indexes, names.
import { expInRange } from "../math/exp";
import { add, constant, splat } from "../math/simd";
import { bytesOf, getInt, VECTOR_BYTES } from "../memory";
import { rowAt } from "../rows";

/** Clamping is cheaper than a full exp. Past these a term is negligible, or overflows the variance and is reported. */
const EXP_RANGE = memory.data<f64>([-708, 709]);

export function sumRows(matrix: usize, steps: usize, fixings: i32, out: usize, count: i32): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) v128.store(out + at, splat(0));
  for (let fixing = 0; fixing < fixings; fixing++) {
    const row = rowAt(matrix, getInt(steps, fixing));
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      v128.store(out + at, add(v128.load(out + at), v128.load(row + at)));
    }
  }
}

export function sumExpRows(matrix: usize, steps: usize, fixings: i32, out: usize, count: i32): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) v128.store(out + at, splat(0));
  for (let fixing = 0; fixing < fixings; fixing++) {
    const row = rowAt(matrix, getInt(steps, fixing));
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      const x = f64x2.pmin(f64x2.pmax(v128.load(row + at), constant(EXP_RANGE, 0)), constant(EXP_RANGE, 1));
      v128.store(out + at, add(v128.load(out + at), expInRange(x)));
    }
  }
}
