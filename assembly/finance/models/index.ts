export * from "./bessel";
export * from "./dividends";
export * from "./gammas";
export { hestonPaths } from "./heston";
export * from "./jumps";
export * from "./libor";
export * from "./local-volatility";
export * from "./rows";
export * from "./variance-gamma";
