export * from "./arma";
export * from "./garch";
export * from "./markov-chain";
export * from "./poisson-process";
