// The logarithm of the gamma function, and the differences of it that would cancel if taken one term at a time.
import { kernel } from "../kernel/kernel.js";
import { expm1, square } from "./elementary.js";
import { scaledZeta } from "./zeta.js";

/** log |Γ(x)|. */
export function logGamma(x: number): number {
  return kernel().wasm.logGamma(x);
}

/** log Γ(1 + x), accurate as x nears 0. */
export function logGamma1p(x: number): number {
  return kernel().wasm.logGamma1p(x);
}

/** log(Γ(x + step) / Γ(x)), accurate however small the step is beside x. */
export function logGammaRatio(x: number, step: number): number {
  return kernel().wasm.logGammaRatio(x, step);
}

export function logBeta(a: number, b: number): number {
  return logGamma(Math.min(a, b)) - logGammaRatio(Math.max(a, b), Math.min(a, b));
}

/** log(1 + x) − x, accurate as x nears 0. */
export function log1pmx(x: number): number {
  return kernel().wasm.log1pmx(x);
}

/** log(mean^k e^−mean / Γ(k + 1)), for any real k ≥ 0. */
export function poissonLogMass(k: number, mean: number): number {
  return kernel().wasm.poissonLogMass(k, mean);
}

/** log(C(k + l, k) p^k q^l), for any real k, l ≥ 0 and q = 1 − p. */
export function binomialLogMass(k: number, l: number, p: number, q: number): number {
  return kernel().wasm.binomialLogMass(k, l, p, q);
}

/** e^x − 1 − x, accurate as x nears 0. */
export function expm1mx(x: number): number {
  return Math.abs(x) < 0.5 ? -log1pmx(expm1(x)) : expm1(x) - x;
}

/** log(Γ(x + 2·step) Γ(x) / Γ(x + step)²), accurate however small the step is beside x. */
export function logGammaBend(x: number, step: number): number {
  const middle = x + step;
  const ratio = square(step / middle);
  if (ratio > 0.01) return logGammaRatio(middle, step) - logGammaRatio(x, step);
  let sum = 0;
  for (let k = 1, power = ratio; power > 1e-17 * ratio; k++, power *= ratio)
    sum += (power * scaledZeta(2 * k, middle)) / k;
  return sum;
}
