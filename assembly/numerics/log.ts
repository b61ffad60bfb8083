// log(x) = k · ln 2 + log(1 + f) with 1 + f in [√½, √2), and log(1 + f) = 2 atanh(s) for s = f / (2 + f).
import { LN2_PARTS } from "./exp";
import { add, choose, constant, div, mul, mulAdd, sub } from "./simd";

// Chebyshev fit of (2 atanh(s) / s − 2) / s² in powers of s²; its relative effect on the logarithm is below 5e-18.
const SERIES = memory.data<f64>([
  0.666666666666667, 0.39999999999899444, 0.2857142862600327, 0.22222211130259878, 0.18182889455674947,
  0.15331710618210773, 0.14616585424888623,
]);
const HALF = memory.data<f64>([0.5]);
const ONE = memory.data<f64>([1]);
const TWO = memory.data<f64>([2]);
const SQRT_HALF_BITS = memory.data<u64>([0x3fe6a09e667f3bcd]);
/** Adding this to the bits of x carries into the exponent just where the mantissa passes √2. */
const CARRY_AT_SQRT2 = memory.data<u64>([0x00095f619980c433]);
const MANTISSA_MASK = memory.data<u64>([0x000fffffffffffff]);
const TWO_TO_52 = memory.data<f64>([4503599627370496.0]);
/** 2^52 plus the exponent's bias: plain, and for a subnormal that was scaled by 2^52. */
const BIASES = memory.data<f64>([4503599627371519.0, 4503599627371571.0]);
const SMALLEST_NORMAL = memory.data<f64>([2.2250738585072014e-308]);
const INFINITIES = memory.data<f64>([-Infinity, Infinity]);

/** @inline */
function logWithBias(x: v128, bias: v128): v128 {
  const carried = i64x2.add(x, constant(CARRY_AT_SQRT2, 0));
  const k = sub(v128.or(i64x2.shr_u(carried, 52), constant(TWO_TO_52, 0)), bias);
  const f = sub(
    i64x2.add(v128.and(carried, constant(MANTISSA_MASK, 0)), constant(SQRT_HALF_BITS, 0)),
    constant(ONE, 0),
  );
  const s = div(f, add(f, constant(TWO, 0)));
  const s2 = mul(s, s);
  const s4 = mul(s2, s2);
  const even = mulAdd(
    mulAdd(mulAdd(constant(SERIES, 6), s4, constant(SERIES, 4)), s4, constant(SERIES, 2)),
    s4,
    constant(SERIES, 0),
  );
  const odd = mulAdd(mulAdd(constant(SERIES, 5), s4, constant(SERIES, 3)), s4, constant(SERIES, 1));
  // 2s = f − s·f, so the rounding of s reaches only a correction to the exact f.
  const halfSquare = mul(mul(f, f), constant(HALF, 0));
  const correction = mulAdd(s, add(mulAdd(even, s2, mul(odd, s4)), halfSquare), mul(k, constant(LN2_PARTS, 1)));
  return mulAdd(k, constant(LN2_PARTS, 0), add(sub(correction, halfSquare), f));
}

/** log of two doubles that the caller knows to be finite and at least 2^−1022, as every uniform is. Within 2 ulp. @inline */
export function logInRange(x: v128): v128 {
  return logWithBias(x, constant(BIASES, 0));
}

/** log of any two doubles, with the same bits as `logInRange` where that applies. @inline */
export function logVector(x: v128): v128 {
  const zero = f64x2.splat(0);
  const subnormal = f64x2.lt(x, constant(SMALLEST_NORMAL, 0));
  const scaled = choose(subnormal, mul(x, constant(TWO_TO_52, 0)), x);
  const ordinary = logWithBias(scaled, choose(subnormal, constant(BIASES, 1), constant(BIASES, 0)));
  // A mask of all ones is a NaN, which is the logarithm of a negative number.
  const special = choose(f64x2.eq(x, zero), constant(INFINITIES, 0), v128.or(x, f64x2.lt(x, zero)));
  return choose(v128.and(f64x2.gt(x, zero), f64x2.lt(x, constant(INFINITIES, 1))), ordinary, special);
}
