export * from "./designs";
export * from "./bridge";
export * from "./cells";
export { addToRatioBatches, keepPresent } from "./presence";
export * from "./ranks";
