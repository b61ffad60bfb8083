export * from "./box-muller";
export { drawZiggurat, fillZiggurat } from "./ziggurat";
