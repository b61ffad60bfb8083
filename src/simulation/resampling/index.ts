export { bootstrap, type BootstrapOptions, type BootstrapResult, type BootstrapResults } from "./bootstrap.js";
export { jackknife, type JackknifeOptions, type JackknifeResult } from "./jackknife.js";
export { monteCarloTest, type MonteCarloTestOptions, type MonteCarloTestResult } from "./monte-carlo-test.js";
