import { exp, log } from "../numerics/elementary.js";
import { normalCdf } from "../numerics/normal.js";
import { type Right, signOf } from "./terms.js";

/** The mean of a call's or a put's payment on exp(X), for a normal X of this mean and variance (Black 1976). */
export function blackMean(right: Right, strike: number, mean: number, variance: number): number {
  const sign = signOf(right);
  const forward = exp(mean + variance / 2);
  if (variance === 0 || strike <= 0) return Math.max(sign * (forward - strike), 0);
  const deviation = Math.sqrt(variance);
  const d2 = (mean - log(strike)) / deviation;
  return sign * (forward * normalCdf(sign * (d2 + deviation)) - strike * normalCdf(sign * d2));
}
