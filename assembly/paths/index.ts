export * from "./bessel";
export * from "./bridge";
export * from "./heston";
export * from "./jumps";
export * from "./libor";
export * from "./local-volatility";
export * from "./rows";
export * from "./variance-gamma";
