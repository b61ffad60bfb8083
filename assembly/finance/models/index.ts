export * from "./bessel";
export * from "./gammas";
export * from "./heston";
export * from "./jumps";
export * from "./libor";
export * from "./local-volatility";
export * from "./rows";
export * from "./variance-gamma";
