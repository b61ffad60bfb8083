export * from "./asian";
export * from "./barrier";
export * from "./lookback";
export * from "./vanilla";
export * from "./fourier";
