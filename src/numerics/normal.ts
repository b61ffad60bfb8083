// The standard normal distribution, with full relative accuracy in both tails.
import { kernel } from "../kernel/kernel.js";
import { exp, log, log1p } from "./elementary.js";

const LOG_SQRT_2PI = 0.9189385332046728;

export function normalLogPdf(x: number): number {
  return -0.5 * x * x - LOG_SQRT_2PI;
}

export function normalPdf(x: number): number {
  return exp(normalLogPdf(x));
}

/** P(Z ≤ x). The upper tail is `normalCdf(-x)`. */
export function normalCdf(x: number): number {
  return kernel().wasm.normalCdf(x);
}

/** The logarithm of P(Z ≤ x), which does not underflow. */
export function normalLogCdf(x: number): number {
  return x < 0 ? normalLogPdf(x) + log(millsRatio(-x)) : log1p(-normalCdf(-x));
}

/** P(Z > x) over the density at x, for x ≥ 0. */
function millsRatio(x: number): number {
  return kernel().wasm.millsRatio(x);
}

/** The x with P(Z ≤ x) = u. */
export function normalQuantile(u: number): number {
  return kernel().wasm.normalQuantile(u);
}

export function erf(x: number): number {
  return kernel().wasm.erf(x);
}
