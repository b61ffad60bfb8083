export { arma, type ArmaOptions } from "./arma.js";
export { bootstrap, type BootstrapOptions, type BootstrapResult } from "./bootstrap.js";
export { garch, type GarchOptions } from "./garch.js";
export { jackknife, type JackknifeOptions, type JackknifeResult } from "./jackknife.js";
export { markovChain, type MarkovChainOptions } from "./markov-chain.js";
export { monteCarloTest, type MonteCarloTestOptions, type MonteCarloTestResult } from "./monte-carlo-test.js";
export { type PoissonProcess, poissonProcess, type PoissonProcessOptions } from "./poisson-process.js";
