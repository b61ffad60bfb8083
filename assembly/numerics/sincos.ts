// Sine and cosine of an angle in turns, where range reduction is exact: 4·turns = quadrant + r with |r| ≤ ½.
import { ROUNDER } from "./exp";
import { constant, mul, mulAdd, sub } from "./simd";

// Chebyshev fits of sin(πr/2) / r and cos(πr/2) in powers of r², good to 5e-18.
const SINE = memory.data<f64>([
  1.5707963267948966, -0.6459640975062443, 0.07969262624604301, -0.004681754132340976, 0.0001604411507421909,
  -3.59864335298231e-6, 5.633933781537854e-8,
]);
const COSINE = memory.data<f64>([
  1, -1.2337005501361697, 0.2536695079010478, -0.020863480763340773, 0.0009192602745468447, -2.5202039028029178e-5,
  4.710678405505227e-7, -6.329396344967424e-9,
]);
const FOUR = memory.data<f64>([4]);
const SIGN = memory.data<f64>([-0.0]);

/** Stores radius · sin(2π·turns) at `sineOut` and radius · cos(2π·turns) at `cosineOut`, for |turns| < 2^49. @inline */
export function storeSinCos(turns: v128, radius: v128, sineOut: usize, cosineOut: usize): void {
  const quarters = mul(turns, constant(FOUR, 0));
  const quadrant = f64x2.add(quarters, constant(ROUNDER, 0));
  const r = sub(quarters, sub(quadrant, constant(ROUNDER, 0)));
  const r2 = mul(r, r);

  let sine = mulAdd(constant(SINE, 6), r2, constant(SINE, 5));
  sine = mulAdd(mulAdd(mulAdd(sine, r2, constant(SINE, 4)), r2, constant(SINE, 3)), r2, constant(SINE, 2));
  sine = mul(mulAdd(mulAdd(sine, r2, constant(SINE, 1)), r2, constant(SINE, 0)), r);
  let cosine = mulAdd(mulAdd(constant(COSINE, 7), r2, constant(COSINE, 6)), r2, constant(COSINE, 5));
  cosine = mulAdd(mulAdd(mulAdd(cosine, r2, constant(COSINE, 4)), r2, constant(COSINE, 3)), r2, constant(COSINE, 2));
  cosine = mulAdd(mulAdd(cosine, r2, constant(COSINE, 1)), r2, constant(COSINE, 0));

  // Odd quadrants swap the two. The sine is negative in quadrants 2 and 3, the cosine in 1 and 2.
  const odd = i64x2.shl(quadrant, 63);
  const swap = v128.and(v128.xor(sine, cosine), i64x2.neg(i64x2.shr_u(odd, 63)));
  const sineSign = v128.and(i64x2.shl(quadrant, 62), constant(SIGN, 0));
  v128.store(sineOut, mul(radius, v128.xor(v128.xor(sine, swap), sineSign)));
  v128.store(cosineOut, mul(radius, v128.xor(v128.xor(cosine, swap), v128.xor(sineSign, odd))));
}
