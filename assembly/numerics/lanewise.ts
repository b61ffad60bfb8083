// What the SIMD forms of the standard library's functions share. Each takes the steps of the scalar function's usual
// case in the same order, so it has the same bits, and gives NaN for the rest, which the scalar function then does.
import { choose, constant, mulAdd } from "./simd";

/** Whether the first 32 bits of a positive double are at least `word`: the scalar functions split their ranges so. @inline */
export function reaches(size: v128, word: u32): v128 {
  return f64x2.ge(size, i64x2.splat(u64(word) << 32));
}

/** `value` where `mask` is set, and NaN elsewhere. @inline */
export function onlyWhere(mask: v128, value: v128): v128 {
  return v128.or(value, v128.not(mask));
}

/** @inline */
export function signOf(x: v128): v128 {
  return v128.xor(x, f64x2.abs(x));
}

/** The leading 21 bits, whose products are exact. @inline */
export function leadingBits(x: v128): v128 {
  return i64x2.shl(i64x2.shr_u(x, 32), 32);
}

/** c[first] + x·(c[first + 1] + x·c[first + 2]). @inline */
export function quadratic(table: usize, first: i32, x: v128): v128 {
  return mulAdd(mulAdd(constant(table, first + 2), x, constant(table, first + 1)), x, constant(table, first));
}

/** c[first] + x·(c[first + 1] + x·(c[first + 2] + x·rest)). @inline */
export function nested(table: usize, first: i32, x: v128, rest: v128): v128 {
  const inner = mulAdd(mulAdd(rest, x, constant(table, first + 2)), x, constant(table, first + 1));
  return mulAdd(inner, x, constant(table, first));
}

/** `x` where it is so small that the function is `x`, which also keeps the sign of a zero. @inline */
export function unlessTiny(x: v128, word: u32, value: v128): v128 {
  return choose(f64x2.lt(f64x2.abs(x), i64x2.splat(u64(word) << 32)), x, value);
}
