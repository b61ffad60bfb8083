// The distributions whose arguments may differ from lane to lane at full speed.
import type { Address } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";

/** A condition on the arguments, and what it asks of one of them, worded to follow "must be". */
type Rule = readonly [condition: string, expected: string];

export interface LaneKernel {
  /** The names of its arguments. */
  takes: readonly string[];
  /** Whether it is an inverse CDF, and takes a row of uniforms before them. Otherwise it reads the stream. */
  inverts?: boolean;
  /** Turns the first row into draws. */
  run(wasm: Kernel["wasm"], rows: Address[], count: number, stream: Address): void;
}

export interface Recipe {
  /** A rule for each argument. `x` is the argument itself. */
  rules: Readonly<Record<string, Rule>>;
  /** Script that sets `$x` from the arguments, a standard normal `$z`, a uniform `$u` and the kernel's draw `$k`. */
  script: string;
  kernel?: LaneKernel;
  /** Of the fields that the schema gives none. */
  defaults?: Readonly<Record<string, number>>;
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
const BETWEEN: Rule = ["min <= x <= max", "a number from min to max"];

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
    rules: { min: FINITE, max: UPPER, mode: BETWEEN },
    script: `$width = max - min
      $x = $u * $width < mode - min ? min + sqrt($u * $width * (mode - min)) : max - sqrt((1 - $u) * $width * (max - mode))`,
  },
  weibull: { rules: { shape: HEAVY_SHAPE, scale: SPREAD }, script: "$x = scale * (-log(1 - $u))^(1 / shape)" },
  pareto: { rules: { shape: HEAVY_SHAPE, scale: SPREAD }, script: "$x = scale * (1 - $u)^(-1 / shape)" },
  poisson: {
    rules: { mean: ["0 <= x <= 1e15", "a number from 0 to 1e15"] },
    script: "$x = $k",
    kernel: {
      takes: ["mean"],
      inverts: true,
      run: (wasm, [u, means], count) => wasm.invertPoissonEach(u, means, u, count),
    },
  },
  binomial: {
    rules: { n: COUNT, p: CHANCE },
    script: "$x = $k",
    kernel: {
      takes: ["n", "p"],
      inverts: true,
      run: (wasm, [u, n, p], count) => wasm.invertBinomialEach(u, n, p, u, count),
    },
  },
  gamma: {
    rules: { shape: SHAPE, scale: SPREAD },
    script: "$x = scale * $k",
    kernel: { takes: ["shape"], run: (wasm, [shapes], count, stream) => wasm.drawGammaEach(stream, shapes, count) },
  },
  beta: {
    rules: { alpha: SHAPE, beta: SHAPE, min: FINITE, max: UPPER },
    defaults: { min: 0, max: 1 },
    script: "$x = min + (max - min) * $k",
    kernel: { takes: ["alpha", "beta"], run: (wasm, [a, b], count, stream) => wasm.drawBetaEach(stream, a, b, count) },
  },
  pert: {
    rules: { min: FINITE, max: UPPER, mode: BETWEEN, shape: ["0 <= x <= 1e12", "a number from 0 to 1e12"] },
    script:
      "$w = max > min ? (mode - min) / (max - min) : 0; $x ~ beta(1 + shape * $w, 1 + shape * (1 - $w), min, max)",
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
