export * from "./blocks";
export * from "./elementary";
export * from "./log-gamma";
export * from "./normal-cdf";
export * from "./normal-quantile";
export { productLess } from "./exact-product";
export * from "./transpose";
export * from "./matrix";
