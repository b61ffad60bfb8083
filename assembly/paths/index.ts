export * from "./bridge";
export * from "./rows";
