// The logarithm of the gamma function, and the masses that are built from it without cancellation (Loader 2000).
import { getDouble } from "../kernel/memory";
import { productLess } from "./exact-product";

// Chebyshev fit of log Γ(2 + z) / z on |z| ≤ ½.
const NEAR_TWO = memory.data<f64>([
  0.42278433509846713, 0.3224670334241132, -0.06735230105319563, 0.02058080842778338, -0.007385551028935545,
  0.002890510330865901, -0.0011927539009983087, 0.0005096695196526673, -0.00022315497746292723, 9.945761692157133e-5,
  -4.4923727564247656e-5, 2.050601970174762e-5, -9.45628851510172e-6, 4.3828545383846665e-6, -1.9743106888421067e-6,
  9.242852225162277e-7, -5.811277768921246e-7, 2.7475390051909663e-7,
]);
const NEAR_TWO_TERMS = 18;
/** B(2k) / (2k (2k − 1)) for Bernoulli's numbers B: the coefficients of Stirling's series. */
const STIRLING = memory.data<f64>([
  0.08333333333333333, -0.002777777777777778, 0.0007936507936507937, -0.0005952380952380953, 0.0008417508417508417,
  -0.0019175269175269176, 0.00641025641025641, -0.029550653594771242,
]);
const STIRLING_TERMS = 8;
/** From here up, Stirling's series is good to 2e-18. */
const STIRLING_FROM = 10.0;
const LOG_SQRT_2PI = 0.9189385332046728;

function polynomial(table: usize, terms: i32, x: f64): f64 {
  let sum = 0.0;
  while (terms > 0) sum = sum * x + getDouble(table, --terms);
  return sum;
}

/** log Γ(1 + x), with full relative accuracy as x nears 0. */
export function logGamma1p(x: f64): f64 {
  return abs(x) <= 0.5 ? x * polynomial(NEAR_TWO, NEAR_TWO_TERMS, x) - Math.log1p(x) : logGamma(1 + x);
}

/** log |Γ(x)|. It is Infinity at the poles. */
export function logGamma(x: f64): f64 {
  if (!isFinite(x)) return abs(x);
  if (x >= STIRLING_FROM) return (x - 0.5) * (Math.log(x) - 1) + (LOG_SQRT_2PI - 0.5 + stirlingError(x));
  if (x < -0.5) return Math.log(Math.PI / abs(Math.sin(Math.PI * (x - nearest(x))))) - logGamma(1 - x);
  if (x < 0.5) return logGamma1p(x) - Math.log(abs(x));
  if (x < 1.5) return logGamma1p(x - 1);
  let product = 1.0;
  while (x > 2.5) product *= --x;
  return (x - 2) * polynomial(NEAR_TWO, NEAR_TWO_TERMS, x - 2) + Math.log(product);
}

/** log Γ(x + 1) − log(√(2πx) (x/e)^x), for x > 0. */
function stirlingError(x: f64): f64 {
  if (x < STIRLING_FROM) return logGamma1p(x) - (x + 0.5) * Math.log(x) + x - LOG_SQRT_2PI;
  const inverse = 1 / x;
  return inverse * polynomial(STIRLING, STIRLING_TERMS, inverse * inverse);
}

/** log(Γ(x + step) / Γ(x)) for positive x and x + step, accurate however small the step is beside x. */
export function logGammaRatio(x: f64, step: f64): f64 {
  if (!(abs(step) <= 0.5 * x)) return logGamma(x + step) - logGamma(x);
  let sum = 0.0;
  for (; min(x, x + step) < STIRLING_FROM; x++) sum -= Math.log1p(step / x);
  const growth = Math.log1p(step / x);
  let power = 1 / x;
  for (let k = 0; k < STIRLING_TERMS && power * x > 1e-17; k++) {
    sum += getDouble(STIRLING, k) * power * Math.expm1(-(2 * k + 1) * growth);
    power /= x * x;
  }
  return sum + x * log1pmx(step / x) + (step - 0.5) * growth + step * Math.log(x);
}

/** log(1 + x) − x, with full relative accuracy as x nears 0. */
export function log1pmx(x: f64): f64 {
  if (!(abs(x) < 0.25)) return Math.log1p(x) - x;
  // log(1 + x) = 2 atanh(s), and x − 2s = s·x.
  const s = x / (2 + x);
  const s2 = s * s;
  let sum = 0.0;
  for (let power = s2, odd = 3.0; power > 1e-17 * abs(s); power *= s2, odd += 2) sum += power / odd;
  return s * (2 * sum - x);
}

/** k log(k / mean) + mean − k, given `excess` = mean − k. */
function deviance(k: f64, mean: f64, excess: f64): f64 {
  if (abs(excess) < 0.5 * k) return -k * log1pmx(excess / k);
  const ratio = k / mean;
  return k * (ratio > 1e-300 && ratio < 1e300 ? Math.log(ratio) : Math.log(k) - Math.log(mean)) + excess;
}

/** log(mean^k e^−mean / Γ(k + 1)), for any real k ≥ 0. */
export function poissonLogMass(k: f64, mean: f64): f64 {
  if (k == 0 || mean == Infinity) return -mean;
  if (k < STIRLING_FROM) return k * Math.log(mean) - mean - logGamma1p(k);
  return -deviance(k, mean, mean - k) - stirlingError(k) - 0.5 * Math.log(k) - LOG_SQRT_2PI;
}

/** log(C(k + l, k) p^k q^l), for any real k, l ≥ 0. The caller gives q = 1 − p too, as the smaller has more digits. */
export function binomialLogMass(k: f64, l: f64, p: f64, q: f64): f64 {
  if (min(k, l) < STIRLING_FROM) {
    const logOfP = k == 0 ? 0 : p < 0.5 ? Math.log(p) : Math.log1p(-q);
    const logOfQ = l == 0 ? 0 : q < 0.5 ? Math.log(q) : Math.log1p(-p);
    return logGammaRatio(max(k, l) + 1, min(k, l)) - logGamma1p(min(k, l)) + k * logOfP + l * logOfQ;
  }
  const n = k + l;
  const excess = p < q ? productLess(n, p, k) : -productLess(n, q, l);
  const errors = stirlingError(n) - stirlingError(k) - stirlingError(l);
  const deviances = deviance(k, n * p, excess) + deviance(l, n * q, -excess);
  return errors - deviances - 0.5 * Math.log(k * (l / n)) - LOG_SQRT_2PI;
}
