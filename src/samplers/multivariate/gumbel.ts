import { archimedean, type ArchimedeanCopula, type ArchimedeanOptions, type CopulaFamily } from "./archimedean.js";

const GUMBEL: CopulaFamily = {
  type: "gumbelCopula",
  range: () => [1, 1000],
  tau: (theta) => (theta - 1) / theta,
  extraUniforms: () => 2,
  transform: (wasm, columns, dimension, theta) => wasm.gumbelColumns(...columns, dimension, theta),
};

/** Gumbel's copula, whose upper tail is dependent. `theta` is from 1 to 1,000. */
export function gumbelCopula(options: ArchimedeanOptions): ArchimedeanCopula {
  return archimedean(GUMBEL, options);
}
