import { DISTRIBUTIONS } from "../../../src/samplers/distributions/table.js";

const specs = (type, ...parameters) => parameters.map((fields) => ({ type, ...fields }));
const cut = (of, min, max) => ({ type: "truncated", of, min, max });

export const EXAMPLES = Object.entries(DISTRIBUTIONS).map(([type, { example }]) => ({ type, ...example }));

/** Parameters on both sides of each switch of algorithm, for drawing and for inversion. */
export const SWITCHES = [
  ...specs("argus", { chi: 1e-100 }, { chi: 1.001 }, { chi: 1000 }),
  ...specs("alpha", { shape: 1e-100 }, { shape: 1000 }),
  ...specs("normal", { method: "box-muller" }, { method: "polar" }, { mean: 3, sd: 0.5, method: "inversion" }),
  ...specs(
    "gamma",
    { shape: 0.05 },
    { shape: 0.999 },
    { shape: 1 },
    { shape: 1e15 },
    { shape: 3, method: "inversion" },
  ),
  ...specs("inverseGamma", { shape: 0.5 }),
  ...specs("generalizedGamma", { shape: 0.01, power: -500 }),
  ...specs(
    "beta",
    { alpha: 0.5, beta: 0.5 },
    { alpha: 0.999, beta: 1e9 },
    { alpha: 1, beta: 1 },
    { alpha: 0.7, beta: 2, min: -3, max: 0 },
    { alpha: 3e12, beta: 1e12 },
  ),
  ...specs("fisherF", { df1: 1, df2: 0.5 }),
  ...specs("studentT", { df: 0.1 }, { df: 1.99 }, { df: 2 }, { df: 1000 }, { df: 1e15 }),
  ...specs(
    "noncentralChiSquared",
    { df: 2.99, noncentrality: 4 },
    { df: 0.08, noncentrality: 20 },
    { df: 5, noncentrality: 1e8 },
  ),
  ...specs("exponentialPower", { shape: 0.2 }, { shape: 1000, location: 1, scale: 2 }),
  ...specs("truncatedNormal", { min: -1, max: 1.5 }, { min: 0 }, { min: 1, max: 1.1 }, { min: -101, max: -100 }),
  ...specs("inverseGaussian", { mean: 1, shape: 1e-12 }, { mean: 2, shape: 1e12 }),
  ...specs("generalizedInverseGaussian", { lambda: 0, chi: 1e-12, psi: 1e-12 }, { lambda: -40, chi: 3, psi: 1e-6 }),
  ...specs("vonMises", { kappa: 0 }, { mean: 0, kappa: 1e15 }),
  ...specs("skewNormal", { shape: -1e6 }),
  ...specs("triangular", { min: 0, mode: 0, max: 1 }, { min: -1, mode: 0, max: 0 }),
  ...specs("generalizedLambda", { lambda1: 0, lambda2: -2, lambda3: -0.1, lambda4: -0.2 }),
  ...specs("integer", { min: 0, max: 2 ** 28 - 2 }, { min: -1e15, max: 1e15 }),
  ...specs("poisson", { mean: 800 }, { mean: 1e4 }, { mean: 2e4 }, { mean: 1e9 }, { mean: 1e15 }),
  ...specs("binomial", { n: 1000, p: 0.8 }, { n: 1e5, p: 0.7 }, { n: 1e15, p: 0.3 }, { n: 1e15, p: 1e-14 }),
  ...specs("geometric", { p: 1e-14 }),
  ...specs("negativeBinomial", { successes: 0.5, p: 0.01 }, { successes: 0.3, p: 1e-9 }, { successes: 1e9, p: 0.1 }),
  ...specs("hypergeometric", { population: 1e6, successes: 7e5, draws: 6e5 }),
  ...specs("logarithmic", { p: 0.999 }, { p: 1 - 1e-12 }),
  ...specs("zipf", { exponent: 1.1 }, { exponent: 8 }),
  ...specs("betaBinomial", { n: 30, alpha: 0.3, beta: 0.5 }, { n: 5000, alpha: 0.5, beta: 3 }),
  cut({ type: "normal" }, 20, null),
  cut({ type: "cauchy" }, -3, 1e6),
  cut({ type: "weibull", shape: 2 }, 10, 11),
  cut({ type: "triangular", min: -1, mode: 0, max: 1e30 }, null, 1e20),
  cut({ type: "poisson", mean: 1e12 }, 1e12 + 6e6, null),
  cut({ type: "gumbel" }, 30, null),
  cut({ type: "gamma", shape: 0.5 }, null, 1e-30),
  cut({ type: "gamma", shape: 2.5 }, 300, null),
  cut({ type: "studentT", df: 5 }, null, -1000),
  cut(cut({ type: "logistic" }, -1, 50), 2, null),
  cut({ type: "poisson", mean: 3 }, 1, null),
  cut({ type: "poisson", mean: 3 }, 40.5, 50),
  cut({ type: "geometric", p: 0.2 }, 500, null),
  cut({ type: "zipf", exponent: 1.5 }, 3, 1e7),
];

export const named = (list) => list.map((spec) => [JSON.stringify(spec), spec]);
