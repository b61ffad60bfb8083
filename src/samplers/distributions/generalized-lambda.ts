import * as v from "valibot";
import { invalid } from "../../errors.js";
import { bisect } from "../../numerics/bisect.js";
import { exp, expm1, log, square } from "../../numerics/elementary.js";
import { logGammaRatio } from "../../numerics/log-gamma.js";
import { swapped } from "../../numerics/tails.js";
import { either, type Field, field, real } from "../../validation/fields.js";
import { located } from "./parts/change.js";
import { closedForm, exponentialQuantiles } from "./parts/closed-form.js";
import { type Bounds, type Definition, extend, type MeanAndVariance, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, positionField, scaleField } from "./parts/fields.js";
import { exponentialQuantile } from "./parts/hazard.js";
import { logPower, softplus } from "./parts/logs.js";

export const generalizedLambdaSchema = v.strictObject({
  /** The location, within ±1e100. */
  lambda1: positionField,
  /** One over the scale, from 1e-100 to 1e100 in size: positive for a bounded distribution, and negative for long tails. */
  lambda2: either(scaleField, real({ min: -1e100, max: -1e-100 })),
  /** The shape of the lower tail: 0, or from 1e-6 to 10 in size with the sign of `lambda2`. */
  lambda3: exponentField(),
  /** The same for the upper tail. It and `lambda3` are not both 0. */
  lambda4: exponentField(),
  ...methodFields,
});

export type GeneralizedLambdaOptions = v.InferInput<typeof generalizedLambdaSchema>;

/** No tail is smaller than e to minus this. */
const LARGEST_LOG_ODDS = 800;

function exponentField(): Field<number> {
  const size = real({ min: 1e-6, max: 10 });
  return field(
    { kinds: ["number"], expected: "0, or a number from 1e-6 to 10 in size" },
    (x) => x === 0 || (typeof x === "number" && size.accepts(Math.abs(x))),
  );
}

/** The moments of U^a − (1 − U)^b. */
function differenceMoments(a: number, b: number): MeanAndVariance {
  const [meanA, meanB] = [a, b].map((power) => 1 / Math.max(1 + power, 0));
  if (Math.min(a, b) <= -0.5) return { mean: meanA - meanB, variance: Math.max(a, b) <= -1 ? NaN : Infinity };
  const covariance = meanA * meanB * expm1(logGammaRatio(2, a) - logGammaRatio(2 + b, a));
  return {
    mean: (b - a) * meanA * meanB,
    variance: square(a * meanA) / (1 + 2 * a) + square(b * meanB) / (1 + 2 * b) - 2 * covariance,
  };
}

/** The distribution of ±(U^a − (1 − U)^b), with the sign that makes it rise. */
function defineStandard(a: number, b: number): Definition {
  const sign = Math.sign(a + b);
  const valueAt = (logLower: number, logUpper: number): number =>
    sign * (expm1(logPower(logLower, a)) - expm1(logPower(logUpper, b)));
  const support: Bounds = [valueAt(-Infinity, 0), valueAt(0, -Infinity)];
  /** The logarithms of both tails at x. */
  const logTails = (x: number): [number, number] => {
    if (x <= support[0]) return [-Infinity, 0];
    if (x >= support[1]) return [0, -Infinity];
    const [logOdds] = bisect(-LARGEST_LOG_ODDS, LARGEST_LOG_ODDS, (y) => valueAt(-softplus(-y), -softplus(y)) > x);
    return [-softplus(-logOdds), -softplus(logOdds)];
  };
  const definition: Probabilities = {
    support,
    logPdf(x) {
      const [logLower, logUpper] = logTails(x);
      const logSlopes = [
        [a, logLower],
        [b, logUpper],
      ].map(([power, logTail]) => (power === 0 ? -Infinity : log(sign * power) + logPower(logTail, power - 1)));
      const [least, most] = [Math.min(...logSlopes), Math.max(...logSlopes)];
      return Number.isFinite(most) ? -most - softplus(least - most) : -most;
    },
    tails(x) {
      const [lower, upper] = logTails(x).map(exp);
      return { lower, upper };
    },
  };
  return extend(definition, {
    quantile: (level) => valueAt(-exponentialQuantile(swapped(level)), -exponentialQuantile(level)),
    moments() {
      const { mean, variance } = differenceMoments(a, b);
      return { mean: sign * mean, variance };
    },
    inversion: closedForm(definition, (kernel, block, count, upper) => {
      const { wasm } = kernel;
      const second = kernel.allocate(count);
      wasm.affineBlock(block, second, count, 1, 0);
      exponentialQuantiles(kernel, block, count, !upper, -a);
      exponentialQuantiles(kernel, second, count, upper, -b);
      wasm.expm1Draws(block, count);
      wasm.expm1Draws(second, count);
      wasm.addScaledBlock(second, block, count, -1);
      wasm.affineBlock(block, block, count, sign, 0);
    }),
  });
}

/** Ramberg and Schmeiser's generalised lambda distribution, with quantile lambda1 + (u^lambda3 − (1 − u)^lambda4) / lambda2. */
export function generalizedLambda(options: GeneralizedLambdaOptions): Distribution {
  return createDistribution(
    "generalizedLambda",
    generalizedLambdaSchema,
    options,
    ({ lambda1, lambda2, lambda3, lambda4 }) => {
      for (const [name, value] of Object.entries({ lambda3, lambda4 })) {
        if (value * lambda2 < 0)
          throw invalid(`generalizedLambda.${name}`, value, `0 or of the sign of lambda2, which is ${lambda2}`);
      }
      if (lambda3 === 0 && lambda4 === 0)
        throw invalid("generalizedLambda.lambda4", 0, "other than 0 when lambda3 is 0");
      return located(defineStandard(lambda3, lambda4), { location: lambda1, scale: 1 / Math.abs(lambda2) });
    },
  );
}
