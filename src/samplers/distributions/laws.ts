import type * as v from "valibot";
import type { OptionsSchema } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { alpha, alphaSchema } from "./alpha.js";
import { argus, argusSchema } from "./argus.js";
import { bernoulli, bernoulliSchema } from "./bernoulli.js";
import { beta, betaSchema } from "./beta.js";
import { betaBinomial, betaBinomialSchema } from "./beta-binomial.js";
import { binomial, binomialSchema } from "./binomial.js";
import { burr, burrSchema } from "./burr.js";
import { cauchy, cauchySchema } from "./cauchy.js";
import { chiSquared, chiSquaredSchema } from "./chi-squared.js";
import { exponential, exponentialSchema } from "./exponential.js";
import { exponentialPower, exponentialPowerSchema } from "./exponential-power.js";
import { fisherF, fisherFSchema } from "./fisher-f.js";
import { gamma, gammaSchema } from "./gamma.js";
import { generalizedBetaPrime, generalizedBetaPrimeSchema } from "./generalized-beta-prime.js";
import { generalizedGamma, generalizedGammaSchema } from "./generalized-gamma.js";
import { generalizedHyperbolic, generalizedHyperbolicSchema } from "./generalized-hyperbolic.js";
import { generalizedInverseGaussian, generalizedInverseGaussianSchema } from "./generalized-inverse-gaussian.js";
import { generalizedLambda, generalizedLambdaSchema } from "./generalized-lambda.js";
import { geometric, geometricSchema } from "./geometric.js";
import { gumbel, gumbelSchema } from "./gumbel.js";
import { hypergeometric, hypergeometricSchema } from "./hypergeometric.js";
import { integer, integerSchema } from "./integer.js";
import { inverseGamma, inverseGammaSchema } from "./inverse-gamma.js";
import { inverseGaussian, inverseGaussianSchema } from "./inverse-gaussian.js";
import { johnsonSB, johnsonSBSchema } from "./johnson-sb.js";
import { johnsonSU, johnsonSUSchema } from "./johnson-su.js";
import { laplace, laplaceSchema } from "./laplace.js";
import { logNormal, logNormalSchema } from "./log-normal.js";
import { logarithmic, logarithmicSchema } from "./logarithmic.js";
import { logistic, logisticSchema } from "./logistic.js";
import { negativeBinomial, negativeBinomialSchema } from "./negative-binomial.js";
import { noncentralChiSquared, noncentralChiSquaredSchema } from "./noncentral-chi-squared.js";
import { noncentralT, noncentralTSchema } from "./noncentral-t.js";
import { normal, normalSchema } from "./normal.js";
import { pareto, paretoSchema } from "./pareto.js";
import type { PerDraw } from "./parts/per-draw.js";
import { poisson, poissonSchema } from "./poisson.js";
import { rayleigh, rayleighSchema } from "./rayleigh.js";
import { skewNormal, skewNormalSchema } from "./skew-normal.js";
import { stable, stableSchema } from "./stable.js";
import { studentT, studentTSchema } from "./student-t.js";
import { triangular, triangularSchema } from "./triangular.js";
import { truncatedNormal, truncatedNormalSchema } from "./truncated-normal.js";
import { uniform, uniformSchema } from "./uniform.js";
import { vonMises, vonMisesSchema } from "./von-mises.js";
import { weibull, weibullSchema } from "./weibull.js";
import { zipf, zipfSchema } from "./zipf.js";

export interface LawEntry<Schema extends OptionsSchema = OptionsSchema, Made extends Sampler = Sampler> {
  schema: Schema;
  /** Ordinary parameters, for a form to start from. */
  example: v.InferInput<Schema>;
  create: (options: v.InferInput<Schema>) => Made;
}

function law<Schema extends OptionsSchema, Made extends Sampler>(
  schema: Schema,
  create: (options: v.InferInput<Schema>) => Made,
  example: v.InferInput<Schema>,
): LawEntry<Schema, Made> {
  return { schema, example, create };
}

/** The univariate laws, by the `type` of their specs. */
export const LAWS = {
  alpha: law(alphaSchema, (options) => alpha(options), { shape: 3 }),
  argus: law(argusSchema, (options) => argus(options), { chi: 1 }),
  bernoulli: law(bernoulliSchema, bernoulli, { p: 0.3 }),
  beta: law(betaSchema, (options) => beta(options), { alpha: 2, beta: 5 }),
  betaBinomial: law(betaBinomialSchema, betaBinomial, { n: 20, alpha: 2, beta: 3 }),
  binomial: law(binomialSchema, (options) => binomial(options), { n: 20, p: 0.3 }),
  burr: law(burrSchema, burr, { c: 2, k: 3 }),
  cauchy: law(cauchySchema, cauchy, { location: 0, scale: 1 }),
  chiSquared: law(chiSquaredSchema, chiSquared, { df: 5 }),
  exponential: law(exponentialSchema, exponential, { rate: 2 }),
  exponentialPower: law(exponentialPowerSchema, exponentialPower, { shape: 1.5 }),
  fisherF: law(fisherFSchema, fisherF, { df1: 4, df2: 9 }),
  gamma: law(gammaSchema, (options) => gamma(options), { shape: 2.5, scale: 1 }),
  generalizedBetaPrime: law(generalizedBetaPrimeSchema, generalizedBetaPrime, {
    alpha: 2,
    beta: 3,
    power: 1.5,
    scale: 1,
  }),
  generalizedGamma: law(generalizedGammaSchema, generalizedGamma, { shape: 2, power: 1.5, scale: 1 }),
  generalizedHyperbolic: law(generalizedHyperbolicSchema, generalizedHyperbolic, {
    lambda: 1,
    alpha: 2,
    beta: 0.5,
    delta: 1,
  }),
  generalizedInverseGaussian: law(generalizedInverseGaussianSchema, generalizedInverseGaussian, {
    lambda: 1.5,
    chi: 2,
    psi: 3,
  }),
  generalizedLambda: law(generalizedLambdaSchema, generalizedLambda, {
    lambda1: 0,
    lambda2: 0.1975,
    lambda3: 0.1349,
    lambda4: 0.1349,
  }),
  geometric: law(geometricSchema, geometric, { p: 0.2 }),
  gumbel: law(gumbelSchema, gumbel, { location: 0, scale: 1 }),
  hypergeometric: law(hypergeometricSchema, hypergeometric, { population: 50, successes: 20, draws: 12 }),
  integer: law(integerSchema, integer, { min: 1, max: 6 }),
  inverseGamma: law(inverseGammaSchema, inverseGamma, { shape: 3, scale: 2 }),
  inverseGaussian: law(inverseGaussianSchema, inverseGaussian, { mean: 1, shape: 3 }),
  johnsonSB: law(johnsonSBSchema, johnsonSB, { gamma: 0.5, delta: 1.2 }),
  johnsonSU: law(johnsonSUSchema, johnsonSU, { gamma: -1, delta: 2 }),
  laplace: law(laplaceSchema, laplace, { location: 0, scale: 1 }),
  logNormal: law(logNormalSchema, logNormal, { meanLog: 0, sdLog: 0.5 }),
  logarithmic: law(logarithmicSchema, logarithmic, { p: 0.7 }),
  logistic: law(logisticSchema, logistic, { location: 0, scale: 1 }),
  negativeBinomial: law(negativeBinomialSchema, negativeBinomial, { successes: 3.5, p: 0.4 }),
  noncentralChiSquared: law(noncentralChiSquaredSchema, noncentralChiSquared, { df: 3, noncentrality: 4 }),
  noncentralT: law(noncentralTSchema, noncentralT, { df: 5, noncentrality: 1.5 }),
  normal: law(normalSchema, (options) => normal(options), { mean: 0, sd: 1 }),
  pareto: law(paretoSchema, pareto, { shape: 2.5, scale: 1 }),
  poisson: law(poissonSchema, (options) => poisson(options), { mean: 3 }),
  rayleigh: law(rayleighSchema, rayleigh, { scale: 1 }),
  skewNormal: law(skewNormalSchema, skewNormal, { shape: 4, location: 0, scale: 1 }),
  stable: law(stableSchema, stable, { alpha: 1.5, beta: 0.5 }),
  studentT: law(studentTSchema, studentT, { df: 5 }),
  triangular: law(triangularSchema, triangular, { min: 0, mode: 1, max: 4 }),
  truncatedNormal: law(truncatedNormalSchema, truncatedNormal, { mean: 0, sd: 1, min: -1, max: 2 }),
  uniform: law(uniformSchema, uniform, { min: -1, max: 3 }),
  vonMises: law(vonMisesSchema, vonMises, { mean: 0, kappa: 3 }),
  weibull: law(weibullSchema, weibull, { shape: 1.7, scale: 2 }),
  zipf: law(zipfSchema, zipf, { exponent: 2.5 }),
};

export type LawName = keyof typeof LAWS;

/** The spec of one law. */
export type LawSpec<Name extends LawName> = { type: Name } & (typeof LAWS)[Name]["example"];

/** What that spec builds: a `Distribution`, or a `Sampler` for a law that offers draws alone. */
export type LawOf<Name extends LawName> = ReturnType<(typeof LAWS)[Name]["create"]>;

/** The spec of a law whose parameters may be arrays. */
export type PerDrawSpec =
  | PerDraw<LawSpec<"alpha">, "shape">
  | PerDraw<LawSpec<"argus">, "chi">
  | PerDraw<LawSpec<"beta">, "alpha" | "beta">
  | PerDraw<LawSpec<"binomial">, "n" | "p">
  | PerDraw<LawSpec<"gamma">, "shape" | "scale">
  | PerDraw<LawSpec<"normal">, "mean" | "sd">
  | PerDraw<LawSpec<"poisson">, "mean">;
