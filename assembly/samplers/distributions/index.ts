export * from "./alpha";
export * from "./argus";
export { drawBetaEach, fillBeta, fillBetaLogOdds } from "./beta";
export { drawBinomialEach } from "./binomial";
export { fillBoxMuller } from "./box-muller";
export {
  fillBetaBinomial,
  fillExponentialPower,
  fillNegativeBinomial,
  fillNoncentralChiSquared,
  fillSkewNormal,
  fillStudentT,
} from "./compounds";
export * from "./count-inversion";
export { fillExponential } from "./exponential";
export { drawGammaEach, fillGammas, fillLogGammas } from "./gamma";
export * from "./generalized-inverse-gaussian";
export { fillHypergeometric, hypergeometricLogMass } from "./hypergeometric";
export * from "./inverse-gaussian";
export { fillLogarithmic } from "./logarithmic";
export * from "./normal-inversion";
export * from "./order-statistics";
export { drawPoissonEach } from "./poisson";
export * from "./polar";
export * from "./single-draws";
export * from "./stable";
export * from "./transforms";
export * from "./truncated-normal";
export * from "./von-mises";
export { fillZiggurat } from "./ziggurat";
export * from "./zipf";
