export * from "./asian";
export * from "./barrier";
export * from "./vanilla";
