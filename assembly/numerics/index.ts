export * from "./blocks";
export * from "./elementary";
export * from "./log-gamma";
export { erf, erfc, millsRatio, normalCdf, normalCdfBlock } from "./normal-cdf";
export * from "./normal-quantile";
export { productLess } from "./exact-product";
export * from "./transpose";
export * from "./matrix";
export * from "./normal-quantile-table";
