export * from "./greeks";
export * from "./payoffs";
