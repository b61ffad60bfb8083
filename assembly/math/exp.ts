// exp(x) = 2^k · exp(r), with k the whole number nearest x / ln 2 (Cody and Waite 1980).
import { add, constant, mul, mulAdd, sub } from "./simd";

// Chebyshev fit of (exp(r) − 1 − r) / r² on |r| ≤ ln 2 / 2; it adds at most 1.3e-17 to exp(r).
const SERIES = memory.data<f64>([
  0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330062, 0.0013888888917213717,
  0.00019841269863053618, 2.4801521295954376e-5, 2.7557268459997064e-6, 2.7620088445409746e-7, 2.510038549551032e-8,
]);
const ONE = memory.data<f64>([1]);
const LOG2_E = memory.data<f64>([1.4426950408889634]);
/** ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact. */
export const LN2_PARTS = memory.data<f64>([0.6931471803691238, 1.9082149292705877e-10]);
/** Adding 1.5 · 2^52 rounds to a whole number and leaves it in the low bits. */
export const ROUNDER = memory.data<f64>([6755399441055744.0]);
const OVERFLOW_LIMITS = memory.data<f64>([-746, 710]);

/** exp(r) for r = x − k · ln 2. Estrin's scheme keeps the chain of dependent operations short. @inline */
function expOfRemainder(x: v128, k: v128): v128 {
  const r = sub(sub(x, mul(k, constant(LN2_PARTS, 0))), mul(k, constant(LN2_PARTS, 1)));
  const r2 = mul(r, r);
  const r4 = mul(r2, r2);
  const low = mulAdd(
    mulAdd(constant(SERIES, 3), r, constant(SERIES, 2)),
    r2,
    mulAdd(constant(SERIES, 1), r, constant(SERIES, 0)),
  );
  const middle = mulAdd(
    mulAdd(constant(SERIES, 7), r, constant(SERIES, 6)),
    r2,
    mulAdd(constant(SERIES, 5), r, constant(SERIES, 4)),
  );
  const high = mulAdd(constant(SERIES, 9), r, constant(SERIES, 8));
  return add(mulAdd(mulAdd(mulAdd(high, r4, middle), r4, low), r2, r), constant(ONE, 0));
}

/** exp of two doubles that the caller knows to lie in [−708, 709], within 2 ulp. @inline */
export function expInRange(x: v128): v128 {
  const rounded = mulAdd(x, constant(LOG2_E, 0), constant(ROUNDER, 0));
  return i64x2.add(expOfRemainder(x, sub(rounded, constant(ROUNDER, 0))), i64x2.shl(rounded, 52));
}

/** exp of any two doubles, with the same bits as `expInRange` where that applies. @inline */
export function expVector(x: v128): v128 {
  // pmin and pmax return their first operand if it is NaN.
  const clamped = f64x2.pmin(f64x2.pmax(x, constant(OVERFLOW_LIMITS, 0)), constant(OVERFLOW_LIMITS, 1));
  const rounded = mulAdd(clamped, constant(LOG2_E, 0), constant(ROUNDER, 0));
  const mantissa = expOfRemainder(clamped, sub(rounded, constant(ROUNDER, 0)));
  // 2^k may not be a double, so scale by two halves of it: that overflows and underflows as it should.
  const half = i64x2.shr_u(rounded, 1);
  const firstScale = i64x2.add(i64x2.shl(half, 52), constant(ONE, 0));
  const secondScale = i64x2.add(i64x2.shl(i64x2.sub(rounded, half), 52), constant(ONE, 0));
  return mul(mul(mantissa, firstScale), secondScale);
}
