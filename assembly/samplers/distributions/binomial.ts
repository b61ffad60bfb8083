// Binomial draws in bounded time, with no set-up to keep: a search from 0 for small means, and Hörmann's (1993)
// transformed rejection, BTRS, for the rest.
import { fail, Fault } from "../../kernel/host";
import { getDouble, setDouble } from "../../kernel/memory";
import { binomialLogMass } from "../../numerics/log-gamma";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";
import { NEGLIGIBLE_MASS, REJECTION_FROM } from "./poisson";

/** Up to this far from the mode, a product of ratios of masses is cheaper than their logarithms. */
const NEAR_MODE = 24.0;

/** The inverse CDF of a small mean, by a search from 0, for p up to ½. */
export function searchBinomial(u: f64, n: f64, p: f64): f64 {
  const odds = p / (1 - p);
  let mass = Math.exp(n * Math.log1p(-p));
  let k = 0.0;
  for (; u > mass && mass > NEGLIGIBLE_MASS && k < n; k++) {
    u -= mass;
    mass *= (odds * (n - k)) / (k + 1);
  }
  return k;
}

/** Whether `level` is at most the mass at k over the mass at the mode. */
function isUnderMass(level: f64, k: f64, mode: f64, n: f64, p: f64): bool {
  const q = 1 - p;
  if (abs(k - mode) > NEAR_MODE) {
    return Math.log(level) <= binomialLogMass(k, n - k, p, q) - binomialLogMass(mode, n - mode, p, q);
  }
  // Each factor is scaled to be near 1, so that neither product overflows.
  const upScale = 1 / (n * q);
  const downScale = 1 / (n * p);
  let up = 1.0;
  let down = 1.0;
  for (let i = min(k, mode); i < max(k, mode); i++) {
    up *= (n - i) * upScale;
    down *= (i + 1) * downScale;
  }
  return k > mode ? level * down <= up : level * up <= down;
}

function reject(stream: Stream, n: f64, p: f64): f64 {
  const sd = Math.sqrt(n * p * (1 - p));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const squeeze = 0.92 - 4.2 / b;
  const whole = floor(n * p);
  const shift = n * p - whole + 0.5;
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const u = nextUniform(stream) - 0.5;
    const v = nextUniform(stream);
    const edge = 0.5 - abs(u);
    const k = whole + floor(((2 * a) / edge + b) * u + shift);
    if (k < 0 || k > n) continue;
    if (edge >= 0.07 && v <= squeeze) return k;
    const hat = ((2.83 + 5.1 / b) * sd) / (a / (edge * edge) + b);
    if (isUnderMass(v * hat, k, floor((n + 1) * p), n, p)) return k;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** Successes in n trials, for a whole n from 0 to 1e15 and p from 0 to 1. */
export function nextBinomial(stream: Stream, n: f64, p: f64): f64 {
  const rarer = min(p, 1 - p);
  const k = n * rarer >= REJECTION_FROM ? reject(stream, n, rarer) : searchBinomial(nextUniform(stream), n, rarer);
  return p > 0.5 ? n - k : k;
}

/** Replaces each number of trials by a draw with that number and the matching one of `chances`. */
export function drawBinomialEach(address: usize, trials: usize, chances: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++)
    setDouble(trials, i, nextBinomial(stream, getDouble(trials, i), getDouble(chances, i)));
}
