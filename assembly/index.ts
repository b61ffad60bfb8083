// Everything exported here is callable from TypeScript. Each folder's index lists its own kernels.
export * from "./engine/index";
export * from "./expression/index";
export * from "./finance/exercise/index";
export * from "./finance/market/index";
export * from "./finance/models/index";
export * from "./finance/products/index";
export * from "./finance/risk/index";
export * from "./kernel/narrow";
export * from "./mcmc/index";
export * from "./numerics/index";
export * from "./random/index";
export * from "./samplers/density/index";
export * from "./samplers/distributions/index";
export * from "./samplers/gars/index";
export * from "./samplers/multivariate-density/index";
export * from "./samplers/multivariate/index";
export * from "./samplers/processes/index";
export * from "./script/index";
export * from "./sequences/index";
export * from "./statistics/index";

/** Memory from here up belongs to the TypeScript side: kernels never allocate. */
export function heapBase(): usize {
  return __heap_base;
}
