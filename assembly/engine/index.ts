export * from "./designs";
export * from "./bridge";
export * from "./cells";
