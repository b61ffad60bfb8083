export * from "./dupire";
