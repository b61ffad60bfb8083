import { exp, log1p } from "./elementary.js";

/** B(2k) / (2k)! for Bernoulli's numbers B. */
const EULER_MACLAURIN = [
  0.08333333333333333, -0.001388888888888889, 3.306878306878307e-5, -8.267195767195768e-7, 2.08767569878681e-8,
  -5.284190138687493e-10, 1.3382536530684679e-11, -3.3896802963225827e-13,
];

/** Hurwitz's zeta function over its first term: the sum of (start / (start + n))^power over n ≥ 0, for power > 1. */
export function scaledZeta(power: number, start: number): number {
  let [sum, n, term] = [0, 0, 1];
  while (start + n < 2 * power + 16) {
    sum += term;
    term = exp(-power * log1p(++n / start));
    if (term < 1e-18) return sum;
  }
  const x = start + n;
  let rest = x / (power - 1) + 0.5;
  let derivative = power / x;
  EULER_MACLAURIN.forEach((coefficient, k) => {
    rest += coefficient * derivative;
    derivative *= ((power + 2 * k + 1) / x) * ((power + 2 * k + 2) / x);
  });
  return sum + term * rest;
}
