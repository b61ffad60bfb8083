// The normal distribution function and the error function, from Mills' ratio: tail(x) = density(x) · ratio(x).
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { productErrors } from "./exact-product";
import { expVector } from "./exp";
import { choose, constant, cubic, div, mul, mulAdd, splat, sub } from "./simd";

// A least-squares fit of tail(x) · exp(x²/2) on [0, ∞), in 80 digits. Every term is positive, so nothing cancels.
const NUMERATOR = memory.data<f64>([
  0.5, 0.8568776759694992, 0.7255393511153975, 0.3933139946331442, 0.1499441934389628, 0.04184902239857307,
  0.008654274160297366, 0.0013120813332051764, 0.00014025814566956732, 9.629604496437595e-6, 3.2752484015448504e-7, 0,
]);
const DENOMINATOR = memory.data<f64>([
  1.0, 2.511639912741865, 2.955077410903726, 2.1545801953011754, 1.0844555238203284, 0.3968524621791312,
  0.10814056731922124, 0.022042981373945458, 0.0033130380073347803, 0.00035239601670761196, 2.4137838904284323e-5,
  8.209830249752311e-7,
]);
const DEGREE = 10;
const SQRT_2PI = 2.5066282746310007;
const TWO_OVER_SQRT_PI = 1.1283791670955126;
/** Every tail has underflowed by here. */
const FAR = 40.0;

/** P(Z > x) · exp(x²/2), for x ≥ 0. It is still good to 2e-9 at −0.85. @inline */
function scaledTails(x: v128): v128 {
  let numerator = constant(NUMERATOR, DEGREE);
  let denominator = mulAdd(constant(DENOMINATOR, DEGREE + 1), x, constant(DENOMINATOR, DEGREE));
  for (let power = DEGREE - 1; power >= 0; power--) {
    numerator = mulAdd(numerator, x, constant(NUMERATOR, power));
    denominator = mulAdd(denominator, x, constant(DENOMINATOR, power));
  }
  return div(numerator, denominator);
}

/** `scaledTails` by Estrin's scheme: several times as fast, but with other last bits than the distributions have. @inline */
export function quickScaledTails(x: v128): v128 {
  const x2 = mul(x, x);
  return div(degreeEleven(NUMERATOR, x, x2), degreeEleven(DENOMINATOR, x, x2));
}

/** @inline */
function degreeEleven(table: usize, x: v128, x2: v128): v128 {
  const x4 = mul(x2, x2);
  return mulAdd(mulAdd(cubic(table, 8, x, x2), x4, cubic(table, 4, x, x2)), x4, cubic(table, 0, x, x2));
}

/** exp(factor · x²) for a factor that is a power of two. The rounding of x² would cost three digits in the far tail. */
function expOfSquare(x: v128, factor: v128): v128 {
  const square = mul(x, x);
  const lost = productErrors(x, x);
  const value = expVector(mul(square, factor));
  return mulAdd(value, mul(lost, factor), value);
}

/** @inline */
function normalCdfs(x: v128): v128 {
  const size = f64x2.pmin(f64x2.abs(x), splat(FAR));
  const tail = mul(scaledTails(size), expOfSquare(size, splat(-0.5)));
  return choose(f64x2.lt(x, splat(0)), tail, sub(splat(1), tail));
}

/** P(Z > x) over the density at x, for x ≥ 0. */
export function millsRatio(x: f64): f64 {
  return x > 1e9 ? 1 / x : SQRT_2PI * f64x2.extract_lane(scaledTails(splat(x)), 0);
}

/** P(Z ≤ x) for a standard normal Z, with a relative error near 1e-15 until it underflows. */
export function normalCdf(x: f64): f64 {
  return f64x2.extract_lane(normalCdfs(splat(x)), 0);
}

/** `normalCdf` of each value, with the same bits. `out` may be `x`. */
export function normalCdfBlock(x: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) v128.store(out + at, normalCdfs(v128.load(x + at)));
}

export function erfc(x: f64): f64 {
  const size = min(abs(x), FAR);
  const gaussian = f64x2.extract_lane(expOfSquare(splat(size), splat(-1)), 0);
  const tail = 2 * (millsRatio(Math.SQRT2 * size) / SQRT_2PI) * gaussian;
  return x < 0 ? 2 - tail : tail;
}

export function erf(x: f64): f64 {
  if (!(abs(x) < 0.75)) return copysign(1 - erfc(abs(x)), x);
  // Maclaurin's series, from its smallest term.
  let sum = 0.0;
  for (let n = 15.0; n > 0; n--) sum = ((-x * x) / n) * (1 / (2 * n + 1) + sum);
  return TWO_OVER_SQRT_PI * (x + x * sum);
}
