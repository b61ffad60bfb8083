export * from "./guide-table";
export { pinvQuantile, pinvQuantiles } from "./pinv";
