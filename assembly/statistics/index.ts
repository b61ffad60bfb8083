export * from "./moments";
export * from "./cells";
