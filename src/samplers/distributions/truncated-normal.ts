import * as v from "valibot";
import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { clamp } from "../../numerics/basic.js";
import { exp, log } from "../../numerics/elementary.js";
import { fromLower, fromUpper, integrateTail, swapped } from "../../numerics/tails.js";
import { type Bounds, type Definition, extend, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { boundFields, methodFields, orderedBounds, positionField, scaleField } from "./parts/fields.js";
import { byPinv } from "./parts/numerical.js";
import { momentsOfQuantile } from "./parts/quadrature.js";
import { continuousQuantile } from "./parts/solve.js";

export const truncatedNormalSchema = v.strictObject({
  /** The mean before truncation, within ±1e100. Default: 0. */
  mean: v.optional(positionField, 0),
  /** The standard deviation before truncation, from 1e-100 to 1e100. Default: 1. */
  sd: v.optional(scaleField, 1),
  ...boundFields,
  ...methodFields,
});

export type TruncatedNormalOptions = v.InferInput<typeof truncatedNormalSchema>;

/** In standard deviations: how far the interval may be from the mean, and one over how narrow it may be. */
const FARTHEST = 1e12;
/** The density has underflowed by this many standard deviations past its peak. */
const REACH = 50;

/** Standard deviations are counted from the peak, the point of the interval nearest the mean, so nothing underflows. */
function defineTruncatedNormal(mean: number, sd: number, support: Bounds): Definition {
  const peak = clamp(mean, support);
  const tilt = (peak - mean) / sd;
  const offsetOf = (x: number): number => clamp((x - peak) / sd, [-REACH, REACH]);
  const [from, to] = support.map(offsetOf);
  if (!(Math.abs(tilt) <= FARTHEST && to - from >= 1 / FARTHEST)) {
    const expected = "at least 1e-12 of the distance from mean to the interval, and at most 1e12 times its width";
    throw invalid("truncatedNormal.sd", sd, expected, "limit-exceeded");
  }
  const logHeight = (t: number): number => -t * (tilt + t / 2);
  /** The area from t outward, over a length that is given apart because it may have more digits. */
  const areaBeyond = (t: number, length: number): number => {
    const slope = Math.abs(tilt + t);
    return exp(logHeight(t)) * integrateTail((s) => -s * (slope + s / 2), slope, 1, length);
  };
  const [left, right] = [areaBeyond(0, -from), areaBeyond(0, to)];
  const total = left + right;
  const definition: Probabilities = {
    support,
    logPdf: (x) => logHeight((x - peak) / sd) - log(total * sd),
    tails(x) {
      const t = offsetOf(x);
      const outer = Math.min(1, areaBeyond(t, Math.abs(support[t < 0 ? 0 : 1] - x) / sd) / total);
      const inner = Math.min(1, ((t < 0 ? right : left) + areaBeyond(0, Math.abs(t))) / total);
      const tails = outer < inner ? fromLower(outer) : fromUpper(inner);
      return t < 0 ? tails : swapped(tails);
    },
  };
  const toValues = ({ wasm }: Kernel, block: Address, count: number, sign = 1): void => {
    wasm.affineBlock(block, block, count, sign * sd, peak);
    wasm.clampDraws(block, count, ...support);
  };
  const quantile = continuousQuantile(definition, peak + (sd * (right - left)) / 2);
  return extend(definition, {
    quantile,
    moments: () => momentsOfQuantile(quantile),
    inversion: byPinv(support, { logPdf: logHeight, mode: 0, fromValue: offsetOf, toValues }),
    draw(kernel, stream, out, count) {
      const isAround = from < 0 && to > 0;
      if (isAround) kernel.wasm.fillNormalAroundZero(stream, out, count, from, to);
      else kernel.wasm.fillNormalExcess(stream, out, count, Math.abs(tilt), to - from);
      toValues(kernel, out, count, to > 0 ? 1 : -1);
    },
  });
}

/** The normal distribution, kept within an interval that may lie far out in a tail. */
export function truncatedNormal(options: TruncatedNormalOptions = {}): Distribution {
  return createDistribution("truncatedNormal", truncatedNormalSchema, options, ({ mean, sd, ...ends }) =>
    defineTruncatedNormal(mean, sd, orderedBounds("truncatedNormal", ends)),
  );
}
