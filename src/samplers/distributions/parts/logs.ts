// Logarithms that distributions need at the edges of the doubles.
import { exp, log, log1p } from "../../../numerics/elementary.js";

/** log(x / scale), also where the ratio is near 1 or out of range. */
export function logRatio(x: number, scale: number): number {
  const ratio = x / scale;
  if (ratio > 0.5 && ratio < 2) return log1p((x - scale) / scale);
  return ratio > 1e-300 && ratio < 1e300 ? log(ratio) : log(x) - log(scale);
}

/** The logarithm of x^power, given that of x. It is 0 for 0^0. */
export function logPower(logX: number, power: number): number {
  return power === 0 ? 0 : power * logX;
}

/** log(1 + e^x). */
export function softplus(x: number): number {
  return Math.max(x, 0) + log1p(exp(-Math.abs(x)));
}

/** log √(1 + x²). */
export function logHypot1(x: number): number {
  return Math.abs(x) < 1e100 ? 0.5 * log1p(x * x) : log(Math.abs(x));
}

export function asinh(x: number): number {
  const size = Math.abs(x);
  const value = size < 1e100 ? log1p(size + (size * size) / (1 + Math.sqrt(1 + size * size))) : log(size) + Math.LN2;
  return x < 0 ? -value : value;
}
