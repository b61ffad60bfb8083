// Complex numbers, each in one vector: the real part, and then the imaginary part.
import { add, div, mul, splat, sumLanes } from "./simd";

export function realPart(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

function imaginaryPart(z: v128): f64 {
  return f64x2.extract_lane(z, 1);
}

/** scale · z + shift, for real `scale` and `shift`. @inline */
export function affine(z: v128, scale: f64, shift: f64 = 0): v128 {
  return add(mul(z, splat(scale)), f64x2(shift, 0));
}

/** @inline */
export function product(a: v128, b: v128): v128 {
  return add(mul(splat(realPart(a)), b), mul(splat(imaginaryPart(a)), f64x2(-imaginaryPart(b), realPart(b))));
}

/** @inline */
function squaredModulus(z: v128): f64 {
  return sumLanes(mul(z, z));
}

/** @inline */
export function quotient(a: v128, b: v128): v128 {
  return div(product(a, f64x2(realPart(b), -imaginaryPart(b))), splat(squaredModulus(b)));
}

/** The root whose real part is not negative. */
export function complexSqrt(z: v128): v128 {
  const larger = sqrt((sqrt(squaredModulus(z)) + abs(realPart(z))) / 2);
  const smaller = larger == 0 ? 0 : imaginaryPart(z) / (2 * larger);
  return realPart(z) >= 0 ? f64x2(larger, smaller) : f64x2(abs(smaller), copysign(larger, smaller));
}

export function complexExp(z: v128): v128 {
  NativeMath.sincos(imaginaryPart(z));
  return mul(f64x2(NativeMath.sincos_cos, NativeMath.sincos_sin), splat(Math.exp(realPart(z))));
}

/** Below this modulus, six terms of a series give exp(z) − 1 and log(1 + z) to the last digit. */
const SMALL = 2e-3;
const SERIES_TERMS = 6;

/** (exp(z) − 1) / z, which is 1 at 0. */
export function expm1Ratio(z: v128): v128 {
  if (squaredModulus(z) >= SMALL * SMALL) return quotient(affine(complexExp(z), 1, -1), z);
  let sum = f64x2(1, 0);
  for (let n = SERIES_TERMS; n > 1; n--) sum = affine(product(sum, z), 1.0 / n, 1);
  return sum;
}

/** log(1 + z) / z on the principal branch, which is 1 at 0. */
export function log1pRatio(z: v128): v128 {
  if (squaredModulus(z) >= SMALL * SMALL) {
    const logModulus = Math.log1p(2 * realPart(z) + squaredModulus(z)) / 2;
    return quotient(f64x2(logModulus, Math.atan2(imaginaryPart(z), 1 + realPart(z))), z);
  }
  let sum = splat(0);
  for (let n = SERIES_TERMS; n > 0; n--) sum = affine(product(sum, z), -1, 1.0 / n);
  return sum;
}
