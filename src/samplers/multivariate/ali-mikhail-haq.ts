import { log1p, square } from "../../numerics/elementary.js";
import { archimedean, type ArchimedeanCopula, type ArchimedeanOptions, type CopulaFamily } from "./archimedean.js";

const SERIES_TERMS = 50;

/** 1 − 2 (θ + (1 − θ)² log(1 − θ)) / (3θ²), which cancels near 0. Jäckel (2001) misprints it. */
function tau(theta: number): number {
  if (theta === 1) return 1 / 3;
  if (Math.abs(theta) > 0.5) return 1 - (2 * (theta + square(1 - theta) * log1p(-theta))) / (3 * theta * theta);
  let sum = 0;
  for (let k = SERIES_TERMS; k > 0; k--) sum = theta * (sum + 1 / (k * (k + 1) * (k + 2)));
  return (4 * sum) / 3;
}

const ALI_MIKHAIL_HAQ: CopulaFamily = {
  type: "aliMikhailHaqCopula",
  range: (dimension) => (dimension === 2 ? [-1, 1] : [0, 0.999999]),
  tau,
  extraUniforms: (dimension) => (dimension === 2 ? 0 : 1),
  transform: (wasm, columns, dimension, theta) =>
    dimension === 2
      ? wasm.aliMikhailHaqPairs(...columns, theta)
      : wasm.aliMikhailHaqColumns(...columns, dimension, theta),
};

/** The Ali–Mikhail–Haq copula, for weak dependence. `theta` is from 0 to 0.999999, or from −1 to 1 in two dimensions. */
export function aliMikhailHaqCopula(options: ArchimedeanOptions): ArchimedeanCopula {
  return archimedean(ALI_MIKHAIL_HAQ, options);
}
