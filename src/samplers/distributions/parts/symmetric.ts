import { fromLower, fromUpper, type Tails } from "../../../numerics/tails.js";
import { closedForm, symmetricQuantiles } from "./closed-form.js";
import { type Definition, extend, type InPlace, type Probabilities, WHOLE_LINE } from "./definition.js";

/** A distribution that is symmetric about 0, from its log-density and its tail beyond a size ≥ 0. */
export function symmetric(logPdf: (size: number) => number, tail: (size: number) => number): Probabilities {
  return {
    support: WHOLE_LINE,
    logPdf: (x) => logPdf(Math.abs(x)),
    tails: (x) => (x < 0 ? fromLower(tail(-x)) : fromUpper(tail(x))),
  };
}

/** A symmetric distribution with a formula for the quantile of a lower tail up to ½, and a kernel for that of any. */
export function defineSymmetric(
  definition: Probabilities,
  lowerQuantile: (u: number) => number,
  quantiles: InPlace,
  variance: number,
): Definition {
  return extend(definition, {
    quantile: ({ lower, upper }: Tails) => (lower <= upper ? lowerQuantile(lower) : -lowerQuantile(upper)),
    moments: () => ({ mean: Number.isNaN(variance) ? NaN : 0, variance }),
    inversion: closedForm(definition, symmetricQuantiles(quantiles)),
  });
}
