// Everything exported here is callable from TypeScript. Each folder's index lists its own kernels.
export * from "./chains/index";
export * from "./expression/index";
export * from "./estimation/index";
export * from "./generators/index";
export * from "./math/index";
export * from "./multivariate/index";
export * from "./paths/index";
export * from "./processes/index";
export * from "./sequences/index";
export * from "./payoffs/index";
export * from "./statistics/index";
export * from "./targets/index";
export * from "./universal/index";
export * from "./variates/index";

/** Memory from here up belongs to the TypeScript side: kernels never allocate. */
export function heapBase(): usize {
  return __heap_base;
}
