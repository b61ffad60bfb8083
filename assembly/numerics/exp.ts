// exp(x) = 2^k · exp(r), with k the whole number nearest x / ln 2 (Cody and Waite 1980).
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { add, constant, div, mul, mulAdd, splat, sub } from "./simd";

// The [6/6] Padé approximant is (even + odd) / (even − odd). One division took 0.94 ns a value where a polynomial of the
// same accuracy took 1.3.
const PADE = memory.data<f64>([1, 1.0 / 2, 5.0 / 44, 1.0 / 66, 1.0 / 792, 1.0 / 15840, 1.0 / 665280]);
/** Up to here the approximant is within 2.2e-17 of exp. */
export const SMALL_EXPONENT = 0.5;
const ONE = memory.data<f64>([1]);
const LOG2_E = memory.data<f64>([1.4426950408889634]);
/** ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact. */
export const LN2_PARTS = memory.data<f64>([0.6931471803691238, 1.9082149292705877e-10]);
/** Adding 1.5 · 2^52 rounds to a whole number and leaves it in the low bits. */
export const ROUNDER = memory.data<f64>([6755399441055744.0]);
const OVERFLOW_LIMITS = memory.data<f64>([-746, 710]);

/** (exp(r) − 1) / 2, for |r| ≤ SMALL_EXPONENT. @inline */
export function halfExpm1(r: v128): v128 {
  const r2 = mul(r, r);
  const odd = mul(mulAdd(mulAdd(constant(PADE, 5), r2, constant(PADE, 3)), r2, constant(PADE, 1)), r);
  const evenRest = mul(mulAdd(mulAdd(constant(PADE, 6), r2, constant(PADE, 4)), r2, constant(PADE, 2)), r2);
  return div(odd, add(sub(evenRest, odd), constant(PADE, 0)));
}

/** x − k · ln 2, where `rounded` is k + ROUNDER. @inline */
function remainder(x: v128, rounded: v128): v128 {
  const k = sub(rounded, constant(ROUNDER, 0));
  return sub(sub(x, mul(k, constant(LN2_PARTS, 0))), mul(k, constant(LN2_PARTS, 1)));
}

/** @inline */
function expSmall(r: v128): v128 {
  const half = halfExpm1(r);
  return add(add(half, half), constant(ONE, 0));
}

/** exp of any two doubles, within 2 ulp. @inline */
export function expVector(x: v128): v128 {
  // pmin and pmax return their first operand if it is NaN.
  const clamped = f64x2.pmin(f64x2.pmax(x, constant(OVERFLOW_LIMITS, 0)), constant(OVERFLOW_LIMITS, 1));
  const rounded = mulAdd(clamped, constant(LOG2_E, 0), constant(ROUNDER, 0));
  const mantissa = expSmall(remainder(clamped, rounded));
  // 2^k may not be a double, so scale by two halves of it: that overflows and underflows as it should.
  const half = i64x2.shr_u(rounded, 1);
  const firstScale = i64x2.add(i64x2.shl(half, 52), constant(ONE, 0));
  const secondScale = i64x2.add(i64x2.shl(i64x2.sub(rounded, half), 52), constant(ONE, 0));
  return mul(mul(mantissa, firstScale), secondScale);
}

const PASS_BYTES: usize = 2048;
const REMAINDERS = memory.data(i32(PASS_BYTES), 16);
const EXPONENTS = memory.data(i32(PASS_BYTES), 16);
const PLAIN_LIMIT = 708.0;

/** Fills REMAINDERS and EXPONENTS. Returns whether every 2^k is a normal double. */
function reduceRange(x: usize, bytes: u32): bool {
  const limit = splat(PLAIN_LIMIT);
  let inRange = i64x2.splat(-1);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const value = v128.load(x + at);
    const rounded = mulAdd(value, constant(LOG2_E, 0), constant(ROUNDER, 0));
    inRange = v128.and(inRange, f64x2.le(f64x2.abs(value), limit));
    v128.store(at, remainder(value, rounded), REMAINDERS);
    v128.store(at, i64x2.shl(rounded, 52), EXPONENTS);
  }
  return i64x2.all_true(inRange);
}

/** out = scale · `expVector`(x). Two short chains of operations overlap better than one long one, which took 2.5 ns a value. */
export function scaledExpBlock(x: usize, out: usize, count: i32, scale: f64): void {
  const scales = splat(scale);
  for (const end = x + bytesOf(count); x < end; x += PASS_BYTES, out += PASS_BYTES) {
    const bytes = min(end - x, PASS_BYTES);
    if (reduceRange(x, bytes)) {
      for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
        v128.store(out + at, mul(i64x2.add(expSmall(v128.load(at, REMAINDERS)), v128.load(at, EXPONENTS)), scales));
      }
    } else {
      for (let at: usize = 0; at < bytes; at += VECTOR_BYTES)
        v128.store(out + at, mul(expVector(v128.load(x + at)), scales));
    }
  }
}
