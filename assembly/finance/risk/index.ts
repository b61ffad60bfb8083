export * from "./greeks";
