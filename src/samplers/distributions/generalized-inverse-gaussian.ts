import * as v from "valibot";
import { GigHat } from "../../generated/kernel-layouts.js";
import { packStructs } from "../../kernel/struct.js";
import { bisect } from "../../numerics/bisect.js";
import { expm1, hypot, log, square } from "../../numerics/elementary.js";
import { expm1mx } from "../../numerics/log-gamma.js";
import { fromLower, fromUpper } from "../../numerics/tails.js";
import { real } from "../../validation/fields.js";
import { type Definition, extend, HALF_LINE, lazy, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { logRatio } from "./parts/logs.js";
import { byPinv, logVariable } from "./parts/numerical.js";
import { fallingArea, momentsOfQuantile } from "./parts/quadrature.js";
import { continuousQuantile } from "./parts/solve.js";

export const generalizedInverseGaussianSchema = v.strictObject({
  /** Within ±1e6. */
  lambda: real({ min: -1e6, max: 1e6 }),
  /** From 1e-12 to 1e12. */
  chi: real({ min: 1e-12, max: 1e12 }),
  /** From 1e-12 to 1e12. */
  psi: real({ min: 1e-12, max: 1e12 }),
  ...methodFields,
});

export type GeneralizedInverseGaussianOptions = v.InferInput<typeof generalizedInverseGaussianSchema>;

/** The distribution of s = log(x / centre), which peaks at 0: its log-density is −rise·(e^s − 1 − s) − fall·(e^−s − 1 + s). */
export interface Bump {
  rise: number;
  fall: number;
  centre: number;
}

/** For the density x^(lambda − 1) · exp(−omega · (x/scale + scale/x) / 2). */
export function logBump(lambda: number, omega: number, scale: number): Bump {
  const larger = (hypot(lambda, omega) + Math.abs(lambda)) / 2;
  const smaller = square(omega) / (4 * larger);
  const [rise, fall] = lambda >= 0 ? [larger, smaller] : [smaller, larger];
  return { rise, fall, centre: (scale * 2 * rise) / omega };
}

function logHeight({ rise, fall }: Bump, s: number): number {
  return -rise * expm1mx(s) - fall * expm1mx(-s);
}

/** A `GigHat`: tangents where the log-density has fallen by 1. */
export function hatOf(bump: Bump): Float64Array {
  const { rise, fall, centre } = bump;
  const [left, right] = [-100, 100].map((far) => {
    const [s] = bisect(0, far, (t) => logHeight(bump, t) < -1);
    const slope = fall * expm1(-s) - rise * expm1(s);
    return { end: s - logHeight(bump, s) / slope, area: 1 / Math.abs(slope) };
  });
  const ends = { left: left.end, right: right.end, leftArea: left.area, rightArea: right.area };
  return packStructs(GigHat, [{ rise, fall, centre, ...ends }]);
}

export function defineBump(bump: Bump): Definition {
  const { centre } = bump;
  const height = (s: number): number => logHeight(bump, s);
  const area = lazy(() => fallingArea(height, 0, -Infinity) + fallingArea(height, 0, Infinity));
  const definition: Probabilities = {
    support: HALF_LINE,
    logPdf: (x) => (x > 0 ? height(logRatio(x, centre)) - log(area()) - log(x) : -Infinity),
    tails(x) {
      const s = logRatio(x, centre);
      return s < 0
        ? fromLower(fallingArea(height, s, -Infinity) / area())
        : fromUpper(fallingArea(height, s, Infinity) / area());
    },
  };
  const quantile = continuousQuantile(definition, centre);
  const hat = lazy(() => hatOf(bump));
  return extend(definition, {
    quantile,
    moments: () => momentsOfQuantile(quantile),
    inversion: byPinv(HALF_LINE, logVariable(height, 0, centre)),
    draw: (kernel, stream, out, count) =>
      kernel.wasm.fillGeneralizedInverseGaussian(stream, out, count, kernel.copyIn(hat())),
  });
}

/** The generalised inverse Gaussian distribution, with a density in proportion to x^(lambda − 1) · exp(−(chi/x + psi·x) / 2). */
export function generalizedInverseGaussian(options: GeneralizedInverseGaussianOptions): Distribution {
  return createDistribution(
    "generalizedInverseGaussian",
    generalizedInverseGaussianSchema,
    options,
    ({ lambda, chi, psi }) => defineBump(logBump(lambda, Math.sqrt(chi * psi), Math.sqrt(chi / psi))),
  );
}
