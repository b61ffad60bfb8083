export { countBuckets, regressorCount, widenRange } from "./basis";
export * from "./decisions";
export * from "./regression";
export * from "./coupling";
