export { arma, type ArmaOptions } from "./arma.js";
export { garch, type GarchOptions } from "./garch.js";
export { markovChain, type MarkovChainOptions } from "./markov-chain.js";
export { type PoissonProcess, poissonProcess, type PoissonProcessOptions } from "./poisson-process.js";
