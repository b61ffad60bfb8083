import { archimedean, type ArchimedeanCopula, type ArchimedeanOptions, type CopulaFamily } from "./archimedean.js";

const CLAYTON: CopulaFamily = {
  type: "claytonCopula",
  range: (dimension) => [-1 / (dimension - 1), 1000],
  tau: (theta) => theta / (theta + 2),
  extraUniforms: () => 0,
  transform: (wasm, columns, dimension, theta) => wasm.claytonColumns(...columns, dimension, theta),
};

/** Clayton's copula, whose lower tail is dependent. `theta` is from −1 / (dimension − 1) to 1,000. */
export function claytonCopula(options: ArchimedeanOptions): ArchimedeanCopula {
  return archimedean(CLAYTON, options);
}
