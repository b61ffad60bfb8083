// Poisson draws in bounded time, with no set-up to keep: a search from 0 for small means, and Hörmann's (1993)
// transformed rejection, PTRS, for the rest.
import { fail, Fault } from "../../kernel/host";
import { getDouble, setDouble } from "../../kernel/memory";
import { logGamma, poissonLogMass } from "../../numerics/log-gamma";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";

/** The mean from which the counting distributions use rejection. */
export const REJECTION_FROM = 10.0;
/** Rounding can leave a search with a little of its uniform unspent: it ends at a mass that no uniform resolves. */
export const NEGLIGIBLE_MASS = 1e-17;

// With the paper's constants, the mass passes the hat by up to 0.58% and the squeeze passes the mass by up to 0.53%,
// at some means below 100. These margins make the method exact.
const HAT_MARGIN = 1.01;
const SQUEEZE_MARGIN = 0.98;
/** The plain formula for the mass is quicker, and below this mean it cancels by less than 1e-12. */
const PLAIN_MASS_BELOW = 500.0;
const KEPT_FACTORIALS = 640;

/** log k!, worked out when it is first needed. */
const LOG_FACTORIALS = memory.data(8 * KEPT_FACTORIALS, 8);

function logFactorial(k: f64): f64 {
  if (k >= KEPT_FACTORIALS) return logGamma(k + 1);
  if (getDouble(LOG_FACTORIALS, i32(k)) == 0) setDouble(LOG_FACTORIALS, i32(k), logGamma(k + 1));
  return getDouble(LOG_FACTORIALS, i32(k));
}

/** The inverse CDF of a small mean, by a search from 0. */
export function searchPoisson(u: f64, mean: f64): f64 {
  let k = 0.0;
  for (let mass = Math.exp(-mean); u > mass && mass > NEGLIGIBLE_MASS; mass *= mean / ++k) u -= mass;
  return k;
}

/** Poisson(mean), for a mean from 0 to 1e15. */
export function nextPoisson(stream: Stream, mean: f64): f64 {
  if (!(mean >= REJECTION_FROM)) return searchPoisson(nextUniform(stream), mean);
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const squeeze = SQUEEZE_MARGIN * (0.9277 - 3.6224 / (b - 2));
  // The whole part is added after rounding down, as a large mean leaves few bits for the fraction.
  const whole = floor(mean);
  const shift = mean - whole + 0.43;
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const u = nextUniform(stream) - 0.5;
    const v = nextUniform(stream);
    const edge = 0.5 - abs(u);
    const k = whole + floor(((2 * a) / edge + b) * u + shift);
    if (edge >= 0.07 && v <= squeeze) return k;
    if (k < 0 || (edge < 0.013 && v > edge)) continue;
    const hat = (HAT_MARGIN * (1.1239 + 1.1328 / (b - 3.4))) / (a / (edge * edge) + b);
    const logMass = mean < PLAIN_MASS_BELOW ? k * Math.log(mean) - mean - logFactorial(k) : poissonLogMass(k, mean);
    if (Math.log(v * hat) <= logMass) return k;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** Replaces each mean by a draw with that mean. */
export function drawPoissonEach(address: usize, means: usize, count: i32): void {
  for (let i = 0; i < count; i++) setDouble(means, i, nextPoisson(changetype<Stream>(address), getDouble(means, i)));
}
