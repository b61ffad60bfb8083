// Distributions of scale · R^(1/power), where R is a gamma or a ratio of two: a family with many names.
import { exp, expm1, log, log1p, pow } from "../../../numerics/elementary.js";
import { incompleteBeta, logBetaKernel } from "../../../numerics/incomplete-beta.js";
import { incompleteGamma } from "../../../numerics/incomplete-gamma.js";
import { expm1mx, log1pmx, logBeta, logGamma, poissonLogMass } from "../../../numerics/log-gamma.js";
import { swapped, type Tails } from "../../../numerics/tails.js";
import { exponentiate } from "./closed-form.js";
import {
  type Definition,
  type Draw,
  extend,
  HALF_LINE,
  type MeanAndVariance,
  type Probabilities,
} from "./definition.js";
import { gammaProductMoments } from "./gamma-moments.js";
import { logRatio, softplus } from "./logs.js";
import { byPinv, logVariable } from "./numerical.js";
import { continuousQuantile } from "./solve.js";

/** A positive variable R whose density is a power of r near 0. */
export interface Radius {
  /** The logarithm of r times the density. */
  logKernel(r: number): number;
  tails(r: number): Tails;
  /** r times the density tends to C·r^order at 0, and to C·r^−decay at infinity. This is log C. */
  logCoefficient: number;
  order: number;
  decay: number;
  /** The log-density of s = log(R / centre) up to a constant, free of the rounding of r, and where it peaks. */
  logPdfOfLog(s: number): number;
  centre: number;
  modeOfLog: number;
}

/** Beyond e^±EDGE, r is near the end of the doubles, and the density is its leading power. */
const EDGE = 640;

/** The tails further out, where the lower one is smaller by the factor e^change. */
function further({ lower, upper }: Tails, change: number): Tails {
  return { lower: lower * exp(change), upper: Math.min(1, upper - lower * expm1(change)) };
}

export function powerProbabilities(radius: Radius, power: number, scale: number): Probabilities {
  const { logCoefficient, order, decay } = radius;
  // pow keeps digits that exp(logR) would lose, but only while the ratio is a normal double.
  const radiusAt = (x: number, logR: number): number =>
    Math.abs(logR / power) < EDGE ? pow(x / scale, power) : exp(logR);
  return {
    support: HALF_LINE,
    logPdf(x) {
      if (x === 0) {
        const excess = power > 0 ? order * power - 1 : Infinity;
        return Math.abs(excess) <= Number.EPSILON ? logCoefficient + log(power / scale) : -excess * Infinity;
      }
      const logR = power * logRatio(x, scale);
      const isExtreme = Math.abs(logR) > EDGE;
      const logKernel = isExtreme
        ? logCoefficient + (logR < 0 ? order : -decay) * logR
        : radius.logKernel(radiusAt(x, logR));
      return logKernel + log(Math.abs(power)) - log(x);
    },
    tails(x) {
      const logR = power * logRatio(x, scale);
      let tails: Tails;
      if (logR < -EDGE) tails = further(radius.tails(exp(-EDGE)), order * (logR + EDGE));
      else if (logR > EDGE) tails = swapped(further(swapped(radius.tails(exp(EDGE))), decay * (EDGE - logR)));
      else tails = radius.tails(radiusAt(x, logR));
      return power > 0 ? tails : swapped(tails);
    },
  };
}

export function definePower(
  radius: Radius,
  power: number,
  scale: number,
  draw: Draw,
  moments: () => MeanAndVariance,
): Definition {
  const definition = powerProbabilities(radius, power, scale);
  const sign = Math.sign(power);
  const centre = scale * pow(radius.centre, 1 / power);
  const variable = logVariable((s) => radius.logPdfOfLog(sign * s), sign * radius.modeOfLog, centre, sign * power);
  return extend(definition, {
    draw,
    moments,
    quantile: continuousQuantile(definition, centre),
    inversion: byPinv(HALF_LINE, variable),
  });
}

export function gammaRadius(shape: number): Radius {
  return {
    logKernel: (r) => poissonLogMass(shape, r) + log(shape),
    tails: (r) => incompleteGamma(shape, r),
    logCoefficient: -logGamma(shape),
    order: shape,
    decay: Infinity,
    logPdfOfLog: (s) => (shape < 1 ? shape * s - exp(s) : -shape * expm1mx(s)),
    centre: Math.max(shape, 1),
    modeOfLog: log(Math.min(shape, 1)),
  };
}

/** The distribution of scale · Gamma(shape)^(1/power). */
export function defineGammaPower(shape: number, power: number, scale: number, moments?: MeanAndVariance): Definition {
  const draw: Draw = (kernel, stream, out, count) => {
    const { wasm } = kernel;
    if (power === 1) {
      wasm.fillGammas(stream, out, count, shape, shape);
      if (scale !== 1) wasm.affineBlock(out, out, count, scale, 0);
    } else {
      wasm.fillLogGammas(stream, out, count, shape, shape);
      exponentiate(kernel, out, count, 1 / power, scale);
    }
  };
  return definePower(
    gammaRadius(shape),
    power,
    scale,
    draw,
    () => moments ?? gammaProductMoments(scale, [shape, 1 / power]),
  );
}

/** The log-density of log(R·b/a), for a ≤ b, in terms that each vanish at its peak. */
function centredLogOdds(a: number, b: number, s: number): number {
  const share = a / (a + b);
  const growth = share * expm1(s);
  return -(a + b) * (Math.abs(s) < 1 ? share * expm1mx(s) + log1pmx(growth) : log1p(growth) - share * s);
}

/** Gamma(a) / Gamma(b), which is the odds of a Beta(a, b) draw. */
export function oddsRadius(a: number, b: number): Radius {
  const isCentred = Math.min(a, b) >= 1;
  return {
    logKernel: (r) => logBetaKernel(a, b, r / (1 + r), 1 / (1 + r)),
    tails: (r) => incompleteBeta(a, b, r / (1 + r), 1 / (1 + r)),
    logCoefficient: -logBeta(a, b),
    order: a,
    decay: b,
    logPdfOfLog(s) {
      if (!isCentred) return -a * softplus(-s) - b * softplus(s);
      return a <= b ? centredLogOdds(a, b, s) : centredLogOdds(b, a, -s);
    },
    centre: isCentred ? a / b : 1,
    modeOfLog: isCentred ? 0 : log(a / b),
  };
}

/** The distribution of scale · (Gamma(a) / Gamma(b))^(1/power), for a positive power. */
export function defineOddsPower(a: number, b: number, power: number, scale: number): Definition {
  const draw: Draw = (kernel, stream, out, count) => {
    kernel.wasm.fillBetaLogOdds(stream, out, count, a, b);
    exponentiate(kernel, out, count, -1 / power, scale);
  };
  return definePower(oddsRadius(a, b), power, scale, draw, () =>
    gammaProductMoments(scale, [a, 1 / power], [b, -1 / power]),
  );
}
