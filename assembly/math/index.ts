export * from "./blocks";
export * from "./elementary";
