export * from "./asian";
export * from "./barrier";
export * from "./exercise";
export * from "./greeks";
export * from "./lookback";
export * from "./vanilla";
