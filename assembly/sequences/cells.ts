import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { add, div, splat } from "../numerics/simd";

/** The largest double below 1. */
const ALMOST_ONE = 0.9999999999999999;

/** Turns positions among `cells` equal cells into coordinates, in place. Rounding never gives 1. */
export function cellsToCoordinates(values: usize, count: i32, shift: f64, cells: f64): void {
  const shifts = splat(shift);
  const divisors = splat(cells);
  const largest = splat(ALMOST_ONE);
  for (const end = values + bytesOf(count); values < end; values += VECTOR_BYTES) {
    v128.store(values, f64x2.pmin(div(add(v128.load(values), shifts), divisors), largest));
  }
}
