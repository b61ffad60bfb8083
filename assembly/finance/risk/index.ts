export * from "./greeks";
export * from "./heston";
export * from "./libor";
export * from "./payoffs";
export * from "./steps";
export * from "./sums";
