export * from "./argus";
export { fillBoxMuller } from "./box-muller";
export { fillExponential } from "./exponential";
export { fillGammas } from "./gamma";
export { hypergeometricLogMass } from "./hypergeometric";
export * from "./normal-inversion";
export * from "./polar";
export { drawZiggurat, fillZiggurat } from "./ziggurat";
