import { exp } from "../../numerics/elementary.js";
import { archimedean, type ArchimedeanCopula, type ArchimedeanOptions, type CopulaFamily } from "./archimedean.js";

/** The Taylor coefficients of tau / theta in theta²: 4 B(2k) / (2k + 1)! for the Bernoulli numbers B. */
const SERIES = [1 / 9, -1 / 900, 1 / 52_920, -1 / 2_721_600, 1 / 131_725_440, -691 / 4_249_941_696_000];
const SERIES_BELOW = 0.6;

/** 1 − 4 (1 − D(θ)) / θ for Debye's function D (Genest 1987). It is odd, and it cancels near 0. */
function tau(theta: number): number {
  const size = Math.abs(theta);
  if (size < SERIES_BELOW) return theta * SERIES.reduceRight((sum, term) => sum * theta * theta + term);
  let integral = (Math.PI * Math.PI) / 6;
  for (let k = 1; k * size < 40; k++) integral -= (exp(-k * size) * (size + 1 / k)) / k;
  return Math.sign(theta) * (1 - (4 * (1 - integral / size)) / size);
}

const FRANK: CopulaFamily = {
  type: "frankCopula",
  range: (dimension) => [dimension === 2 ? -500 : 0, 500],
  tau,
  extraUniforms: (dimension) => (dimension === 2 ? 0 : 2),
  transform: (wasm, columns, dimension, theta) =>
    dimension === 2 ? wasm.frankPairs(...columns, theta) : wasm.frankColumns(...columns, dimension, theta),
};

/** Frank's copula, with no tail dependence. `theta` is from 0 to 500, or from −500 in two dimensions. */
export function frankCopula(options: ArchimedeanOptions): ArchimedeanCopula {
  return archimedean(FRANK, options);
}
