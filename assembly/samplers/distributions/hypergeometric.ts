// Hypergeometric draws in bounded time: a search from 0 for small means, and Stadlober's (1989) ratio of uniforms,
// HRUA, for the rest.
import { fail, Fault } from "../../kernel/host";
import { setDouble } from "../../kernel/memory";
import { binomialLogMass } from "../../numerics/log-gamma";
import { MAX_REJECTIONS, nextUniform, Stream } from "../../random/stream";
import { NEGLIGIBLE_MASS, REJECTION_FROM } from "./poisson";

// The hat's width is 2√(2/e) · √(variance + ½) + 3 − 2√(3/e).
const WIDTH_SLOPE = 1.7155277699214135;
const WIDTH_INTERCEPT = 0.8989161620588988;

/** The log of the mass at k, as a ratio of binomial masses that are all near their modes (Loader 2000). */
export function hypergeometricLogMass(k: f64, population: f64, successes: f64, draws: f64): f64 {
  const p = draws / population;
  const q = (population - draws) / population;
  const amongSuccesses = binomialLogMass(k, successes - k, p, q);
  const amongFailures = binomialLogMass(draws - k, population - successes - (draws - k), p, q);
  return amongSuccesses + amongFailures - binomialLogMass(draws, population - draws, p, q);
}

function search(stream: Stream, population: f64, successes: f64, draws: f64): f64 {
  const most = min(successes, draws);
  let u = nextUniform(stream);
  let mass = Math.exp(hypergeometricLogMass(0, population, successes, draws));
  let k = 0.0;
  for (; u > mass && mass > NEGLIGIBLE_MASS && k < most; k++) {
    u -= mass;
    mass *= ((successes - k) * (draws - k)) / ((k + 1) * (population - successes - draws + k + 1));
  }
  return k;
}

/** For successes and draws that are each at most half of the population, so that the support starts at 0. */
function drawReduced(stream: Stream, population: f64, successes: f64, draws: f64): f64 {
  if (successes == 0 || draws == 0) return 0;
  const mean = (draws * successes) / population;
  if (!(mean >= REJECTION_FROM)) return search(stream, population, successes, draws);
  const variance = (mean * (1 - successes / population) * (population - draws)) / (population - 1);
  const width = WIDTH_SLOPE * Math.sqrt(variance + 0.5) + WIDTH_INTERCEPT;
  const mode = floor(((draws + 1) * (successes + 1)) / (population + 2));
  const logPeak = hypergeometricLogMass(mode, population, successes, draws);
  const whole = floor(mean);
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const u = nextUniform(stream);
    const k = whole + floor(mean - whole + 0.5 + (width * (nextUniform(stream) - 0.5)) / u);
    if (k < 0 || k > min(successes, draws)) continue;
    if (2 * Math.log(u) <= hypergeometricLogMass(k, population, successes, draws) - logPeak) return k;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** The successes among `draws` items taken without replacement from a `population` of up to 1e15 with `successes`. */
export function nextHypergeometric(stream: Stream, population: f64, successes: f64, draws: f64): f64 {
  const fewerDraws = min(draws, population - draws);
  const k = drawReduced(stream, population, min(successes, population - successes), fewerDraws);
  const drawn = 2 * successes > population ? fewerDraws - k : k;
  return fewerDraws < draws ? successes - drawn : drawn;
}

export function fillHypergeometric(
  address: usize,
  out: usize,
  count: i32,
  population: f64,
  successes: f64,
  draws: f64,
): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) setDouble(out, i, nextHypergeometric(stream, population, successes, draws));
}
