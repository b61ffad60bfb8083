import { bytesOf, getDouble, VECTOR_BYTES } from "../kernel/memory";
import { add, mul, splat, sumLanes } from "../numerics/simd";

/**
 * The sum, over the first `count` points in `columns`, of the product over coordinates of the smaller of its value and
 * `point`'s. The columns must go on with zeros to a multiple of four.
 */
export function sumOverlaps(point: usize, dimension: i32, columns: usize, columnBytes: u32, count: i32): f64 {
  let sum = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += 2 * VECTOR_BYTES) {
    let first = splat(1);
    let second = first;
    for (let d = 0, others = columns + at; d < dimension; d++, others += columnBytes) {
      const own = splat(getDouble(point, d));
      first = mul(first, f64x2.pmin(own, v128.load(others)));
      second = mul(second, f64x2.pmin(own, v128.load(others, VECTOR_BYTES)));
    }
    sum = add(sum, add(first, second));
  }
  return sumLanes(sum);
}
