// Doubles to indices, by adding a constant that leaves the whole part in the low bits. With V8's own conversion, which
// saturates, PINV's loop took 8 ns a value; with this it takes 3.
const ROUNDER: f64 = 6755399441055744.0;

/** The whole number nearest `x`, for |x| < 2^31. @inline */
export function nearestIndex(x: f64): i32 {
  return i32(reinterpret<i64>(x + ROUNDER));
}

/** The cell that holds `x` ≥ 0, where cell i runs from i to i + 1. A whole number may get the cell that it ends. @inline */
export function cellOf(x: f64): i32 {
  return nearestIndex(x - 0.5);
}
