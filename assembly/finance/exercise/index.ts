export * from "./exercise";
