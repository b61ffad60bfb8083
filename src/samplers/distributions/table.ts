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
import { pert, pertSchema } from "./pert.js";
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

export interface DistributionEntry<Schema extends OptionsSchema = OptionsSchema, Made extends Sampler = Sampler> {
  schema: Schema;
  /** Ordinary parameters, for a form to start from. */
  example: v.InferInput<Schema>;
  create: (options: v.InferInput<Schema>) => Made;
}

function entry<Schema extends OptionsSchema, Made extends Sampler>(
  schema: Schema,
  create: (options: v.InferInput<Schema>) => Made,
  example: v.InferInput<Schema>,
): DistributionEntry<Schema, Made> {
  return { schema, example, create };
}

/** The univariate distributions, by the `type` of their specs. */
export const DISTRIBUTIONS = {
  alpha: entry(alphaSchema, (options) => alpha(options), { shape: 3 }),
  argus: entry(argusSchema, (options) => argus(options), { chi: 1 }),
  bernoulli: entry(bernoulliSchema, bernoulli, { p: 0.3 }),
  beta: entry(betaSchema, (options) => beta(options), { alpha: 2, beta: 5 }),
  betaBinomial: entry(betaBinomialSchema, betaBinomial, { n: 20, alpha: 2, beta: 3 }),
  binomial: entry(binomialSchema, (options) => binomial(options), { n: 20, p: 0.3 }),
  burr: entry(burrSchema, burr, { c: 2, k: 3 }),
  cauchy: entry(cauchySchema, cauchy, { location: 0, scale: 1 }),
  chiSquared: entry(chiSquaredSchema, chiSquared, { df: 5 }),
  exponential: entry(exponentialSchema, exponential, { rate: 2 }),
  exponentialPower: entry(exponentialPowerSchema, exponentialPower, { shape: 1.5 }),
  fisherF: entry(fisherFSchema, fisherF, { df1: 4, df2: 9 }),
  gamma: entry(gammaSchema, (options) => gamma(options), { shape: 2.5, scale: 1 }),
  generalizedBetaPrime: entry(generalizedBetaPrimeSchema, generalizedBetaPrime, {
    alpha: 2,
    beta: 3,
    power: 1.5,
    scale: 1,
  }),
  generalizedGamma: entry(generalizedGammaSchema, generalizedGamma, { shape: 2, power: 1.5, scale: 1 }),
  generalizedHyperbolic: entry(generalizedHyperbolicSchema, generalizedHyperbolic, {
    lambda: 1,
    alpha: 2,
    beta: 0.5,
    delta: 1,
  }),
  generalizedInverseGaussian: entry(generalizedInverseGaussianSchema, generalizedInverseGaussian, {
    lambda: 1.5,
    chi: 2,
    psi: 3,
  }),
  generalizedLambda: entry(generalizedLambdaSchema, generalizedLambda, {
    lambda1: 0,
    lambda2: 0.1975,
    lambda3: 0.1349,
    lambda4: 0.1349,
  }),
  geometric: entry(geometricSchema, geometric, { p: 0.2 }),
  gumbel: entry(gumbelSchema, gumbel, { location: 0, scale: 1 }),
  hypergeometric: entry(hypergeometricSchema, hypergeometric, { population: 50, successes: 20, draws: 12 }),
  integer: entry(integerSchema, integer, { min: 1, max: 6 }),
  inverseGamma: entry(inverseGammaSchema, inverseGamma, { shape: 3, scale: 2 }),
  inverseGaussian: entry(inverseGaussianSchema, inverseGaussian, { mean: 1, shape: 3 }),
  johnsonSB: entry(johnsonSBSchema, johnsonSB, { gamma: 0.5, delta: 1.2 }),
  johnsonSU: entry(johnsonSUSchema, johnsonSU, { gamma: -1, delta: 2 }),
  laplace: entry(laplaceSchema, laplace, { location: 0, scale: 1 }),
  logNormal: entry(logNormalSchema, logNormal, { meanLog: 0, sdLog: 0.5 }),
  logarithmic: entry(logarithmicSchema, logarithmic, { p: 0.7 }),
  logistic: entry(logisticSchema, logistic, { location: 0, scale: 1 }),
  negativeBinomial: entry(negativeBinomialSchema, negativeBinomial, { successes: 3.5, p: 0.4 }),
  noncentralChiSquared: entry(noncentralChiSquaredSchema, noncentralChiSquared, { df: 3, noncentrality: 4 }),
  noncentralT: entry(noncentralTSchema, noncentralT, { df: 5, noncentrality: 1.5 }),
  normal: entry(normalSchema, (options) => normal(options), { mean: 0, sd: 1 }),
  pareto: entry(paretoSchema, pareto, { shape: 2.5, scale: 1 }),
  pert: entry(pertSchema, pert, { min: 0, mode: 1, max: 4 }),
  poisson: entry(poissonSchema, (options) => poisson(options), { mean: 3 }),
  rayleigh: entry(rayleighSchema, rayleigh, { scale: 1 }),
  skewNormal: entry(skewNormalSchema, skewNormal, { shape: 4, location: 0, scale: 1 }),
  stable: entry(stableSchema, stable, { alpha: 1.5, beta: 0.5 }),
  studentT: entry(studentTSchema, studentT, { df: 5 }),
  triangular: entry(triangularSchema, triangular, { min: 0, mode: 1, max: 4 }),
  truncatedNormal: entry(truncatedNormalSchema, truncatedNormal, { mean: 0, sd: 1, min: -1, max: 2 }),
  uniform: entry(uniformSchema, uniform, { min: -1, max: 3 }),
  vonMises: entry(vonMisesSchema, vonMises, { mean: 0, kappa: 3 }),
  weibull: entry(weibullSchema, weibull, { shape: 1.7, scale: 2 }),
  zipf: entry(zipfSchema, zipf, { exponent: 2.5 }),
};

export type DistributionName = keyof typeof DISTRIBUTIONS;

/** The spec of one distribution. */
export type DistributionSpec<Name extends DistributionName> = { type: Name } & (typeof DISTRIBUTIONS)[Name]["example"];

/** What that spec builds: a `Distribution`, or a `Sampler` for a distribution that offers draws alone. */
export type DistributionOf<Name extends DistributionName> = ReturnType<(typeof DISTRIBUTIONS)[Name]["create"]>;

/** The spec of a distribution whose parameters may be arrays. */
export type PerDrawSpec =
  | PerDraw<DistributionSpec<"alpha">, "shape">
  | PerDraw<DistributionSpec<"argus">, "chi">
  | PerDraw<DistributionSpec<"beta">, "alpha" | "beta">
  | PerDraw<DistributionSpec<"binomial">, "n" | "p">
  | PerDraw<DistributionSpec<"gamma">, "shape" | "scale">
  | PerDraw<DistributionSpec<"normal">, "mean" | "sd">
  | PerDraw<DistributionSpec<"poisson">, "mean">;
