// The distributions whose arguments may differ from lane to lane at full speed.
import type { Address } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";

/** A condition on the arguments, and what it asks of one of them, worded to follow "must be". */
type Rule = readonly [condition: string, expected: string];

export interface Recipe {
  /** A rule for each argument. `x` is the argument itself. */
  rules: Readonly<Record<string, Rule>>;
  /** Script that sets `$x` from the arguments, a standard normal `$z` and a uniform `$u`. */
  script?: string;
  /** Or a kernel that turns the first of some packed rows into draws: a uniform's if `inverts`, then the arguments'. */
  kernel?(wasm: Kernel["wasm"], rows: Address[], count: number, stream: Address): void;
  inverts?: boolean;
  /** Whether it is also the quickest way with constant arguments, where others have a table of quantiles. */
  always?: boolean;
}

const FINITE: Rule = ["abs(x) < Infinity", "a finite number"];
const SPREAD: Rule = ["0 <= x < Infinity", "a finite number of at least 0"];
const POSITIVE: Rule = ["0 < x < Infinity", "a finite number above 0"];
const CHANCE: Rule = ["0 <= x <= 1", "a number from 0 to 1"];
const SHAPE: Rule = ["1e-60 <= x <= 1e15", "a number from 1e-60 to 1e15"];
const HEAVY_SHAPE: Rule = ["0.1 <= x <= 1e15", "a number from 0.1 to 1e15"];
const COUNT: Rule = ["0 <= x <= 1e15 and x == floor(x)", "a whole number from 0 to 1e15"];
const UPPER: Rule = ["min <= x < Infinity", "a finite number of at least min"];

export const RECIPES: Readonly<Partial<Record<string, Recipe>>> = {
  normal: { rules: { mean: FINITE, sd: SPREAD }, script: "$x = mean + sd * $z", always: true },
  logNormal: { rules: { meanLog: FINITE, sdLog: SPREAD }, script: "$x = exp(meanLog + sdLog * $z)", always: true },
  uniform: { rules: { min: FINITE, max: UPPER }, script: "$x = min + (max - min) * $u", always: true },
  exponential: { rules: { rate: POSITIVE }, script: "$x = -log(1 - $u) / rate", always: true },
  bernoulli: { rules: { p: CHANCE }, script: "$x = 1 - $u < p", always: true },
  integer: {
    rules: {
      min: ["abs(x) <= 1e15 and x == floor(x)", "a whole number within ±1e15"],
      max: ["min <= x <= 1e15 and x == floor(x)", "a whole number from min to 1e15"],
    },
    script: "$x = min(min + floor((max - min + 1) * $u), max)",
  },
  triangular: {
    rules: { min: FINITE, max: UPPER, mode: ["min <= x <= max", "a number from min to max"] },
    script: `$width = max - min
      $x = $u * $width < mode - min ? min + sqrt($u * $width * (mode - min)) : max - sqrt((1 - $u) * $width * (max - mode))`,
  },
  weibull: { rules: { shape: HEAVY_SHAPE, scale: SPREAD }, script: "$x = scale * (-log(1 - $u))^(1 / shape)" },
  pareto: { rules: { shape: HEAVY_SHAPE, scale: SPREAD }, script: "$x = scale * (1 - $u)^(-1 / shape)" },
  poisson: {
    rules: { mean: ["0 <= x <= 1e15", "a number from 0 to 1e15"] },
    kernel: (wasm, [uniforms, means], count) => wasm.invertPoissonEach(uniforms, means, uniforms, count),
    inverts: true,
  },
  binomial: {
    rules: { n: COUNT, p: CHANCE },
    kernel: (wasm, [uniforms, trials, chances], count) =>
      wasm.invertBinomialEach(uniforms, trials, chances, uniforms, count),
    inverts: true,
  },
  gamma: {
    rules: { shape: SHAPE, scale: SPREAD },
    kernel(wasm, [shapes, scales], count, stream) {
      wasm.drawGammaEach(stream, shapes, count);
      wasm.multiplyBlock(shapes, scales, shapes, count);
    },
  },
  beta: {
    rules: { alpha: SHAPE, beta: SHAPE },
    kernel: (wasm, [alphas, betas], count, stream) => wasm.drawBetaEach(stream, alphas, betas, count),
  },
  chiSquared: { rules: { df: ["1e-59 <= x <= 1e15", "a number from 1e-59 to 1e15"] }, script: "$x ~ gamma(df / 2, 2)" },
  inverseGamma: { rules: { shape: HEAVY_SHAPE, scale: SPREAD }, script: "$g ~ gamma(shape); $x = scale / $g" },
  studentT: { rules: { df: HEAVY_SHAPE }, script: "$g ~ gamma(df / 2, 2 / df); $x = $z / sqrt($g)" },
  betaBinomial: {
    rules: { n: COUNT, alpha: SHAPE, beta: SHAPE },
    script: "$p ~ beta(alpha, beta); $x ~ binomial(n, $p)",
  },
  negativeBinomial: {
    rules: {
      successes: ["1e-12 <= x <= 1e9", "a number from 1e-12 to 1e9"],
      p: ["1e-5 <= x <= 1", "a number from 1e-5 to 1"],
    },
    script: "$mean ~ gamma(successes, (1 - p) / p); $x ~ poisson($mean)",
  },
};
