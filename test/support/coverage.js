// Jobs with known answers, for counting how often a 95% interval misses with no warning.
import { estimate, normal, price } from "../../src/index.js";

const x = { type: "normal" };
const unit = { x: [0, 1] };
const ofEstimate = (job) => (options) => estimate({ ...job, ...options }, { workers: 0 });
const ofPrice =
  (job) =>
  ({ samples, ...options }) =>
    price({ ...job, ...options, paths: samples }, { workers: 0 });
const ofShortfall = (job) => async (options) => (await ofEstimate(job)(options)).quantiles[0].expectedShortfall;
const phi = (z) => normal().cdf(z);

/** At the money with no rate, a call is worth spot · (2Φ(σ√T / 2) − 1). */
function call(volatility, maturity) {
  const model = { type: "black-scholes", spot: 1, rate: 0, volatility };
  const product = { type: "european", right: "call", strike: 1, maturity };
  return [ofPrice({ model, product }), 2 * phi((volatility * Math.sqrt(maturity)) / 2) - 1];
}

/** A slope, and a step that is `share` of a stratum past the edge of one, for 1,024 strata. */
function step(share) {
  const at = (300 + share) / 1024;
  return [ofEstimate({ box: unit, value: `x + (x > ${at})` }), 1.5 - at];
}

export const HARD = {
  "e^normal": [ofEstimate({ inputs: { x }, value: "exp(x)" }), Math.exp(0.5)],
  "a long lower tail": [ofEstimate({ inputs: { x }, value: "-exp(1.5*x)" }), -Math.exp(1.125)],
  "a peak": [ofEstimate({ box: { x: [-5, 5], y: [-5, 5] }, value: "exp(-(x^2+y^2)^0.01/0.02)" }), 6.6966e-21],
  "a singularity": [ofEstimate({ box: unit, value: "x^-0.4" }), 1 / 0.6],
  "an infinite variance": [ofEstimate({ box: unit, value: "x^-0.7" }), 1 / 0.3],
  "a ten-year call at 80% volatility": call(0.8, 10),
  "a step just past an edge": step(0.02),
  "a step just before an edge": step(0.75),
  "a step in the second of two terms": [
    ofEstimate({ box: { ...unit, y: [0, 1] }, value: "x + (y > 0.50002)" }),
    0.99998,
  ],
  "a narrow proposal": [ofEstimate({ inputs: { x }, value: "x^2", proposals: { x: { ...x, sd: 0.7 } } }), 1],
  "a proposal to one side": [ofEstimate({ inputs: { x }, value: "x", proposals: { x: { ...x, mean: 2 } } }), 0],
  // e^½ · Φ(1 − z) / 0.01, where z is the normal quantile at 0.99.
  "a lognormal's shortfall": [
    ofShortfall({ inputs: { x }, value: "exp(x)", quantiles: [0.99] }),
    (Math.exp(0.5) * phi(1 - 2.3263478740408408)) / 0.01,
  ],
};

export const ORDINARY = {
  "a call": call(0.2, 1),
  "a smooth integral": [ofEstimate({ box: { ...unit, y: [0, 2] }, value: "y * sin(pi*x)" }), 4 / Math.PI],
  "a kink": [ofEstimate({ box: unit, value: "abs(x - 0.3)" }), 0.29],
  "a wave": [ofEstimate({ box: unit, value: "sin(20*x)" }), (1 - Math.cos(20)) / 20],
  "the larger of two normals": [ofEstimate({ inputs: { x, y: x }, value: "max(x, y)" }), 1 / Math.sqrt(Math.PI)],
  "a disc": [ofEstimate({ box: { ...unit, y: [0, 1] }, value: "x^2 + y^2 < 1" }), Math.PI / 4],
};

/** The shares of runs that miss with no warning and that warn, and the mean width over that of Student's interval. */
export async function measure([run, truth], sampling, runs) {
  // Student's t at 97.5%: for 16 replications, or for many samples.
  const t = ["pseudo", "antithetic"].includes(sampling) ? 1.96 : 2.1314;
  const totals = { missed: 0, warned: 0, widening: 0 };
  for (let seed = 0; seed < runs; seed++) {
    const { interval, stdError, warnings } = await run({ sampling, samples: 16_384, seed });
    if (warnings.length > 0) totals.warned += 1 / runs;
    else if (truth < interval[0] || truth > interval[1]) totals.missed += 1 / runs;
    totals.widening += (interval[1] - interval[0]) / (2 * t * stdError) / runs;
  }
  return totals;
}
