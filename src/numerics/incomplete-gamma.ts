import { exp, expm1, log } from "./elementary.js";
import { log1pmx, logGamma1p, poissonLogMass } from "./log-gamma.js";
import { continuedFraction, fromLower, fromUpper, integrateTail, LARGE_SHAPE, type Tails } from "./tails.js";

/** The alternating series, arranged so that the upper tail keeps its digits as the shape nears 0. */
function smallShape(shape: number, x: number): Tails {
  let sum = 0;
  for (let n = 1, term = -x; Math.abs(term) > 1e-18; term *= -x / ++n) sum += term / (shape + n);
  const logLead = shape * log(x) - logGamma1p(shape);
  const lead = exp(logLead);
  return { lower: Math.min(1, lead * (1 + shape * sum)), upper: -expm1(logLead) - lead * shape * sum };
}

function largeShape(shape: number, x: number, lead: number): Tails {
  // Both are relative to x: the step t, and the slope of the log density.
  const slope = shape - 1 - x;
  const side = slope > 0 ? -1 : 1;
  const fall = (t: number): number => (shape - 1) * log1pmx(side * t) + slope * side * t;
  const tail = lead * shape * integrateTail(fall, Math.abs(slope), shape - 1);
  return side < 0 ? fromLower(tail) : fromUpper(tail);
}

/** The regularised incomplete gamma functions P and Q: the tails of Gamma(shape, 1) at x. The time is bounded. */
export function incompleteGamma(shape: number, x: number): Tails {
  if (x <= 0) return fromLower(0);
  if (shape < 1 && x < 1.5) return smallShape(shape, x);
  const lead = exp(poissonLogMass(shape, x));
  if (lead === 0) return x < shape ? fromLower(0) : fromUpper(0);
  if (shape >= LARGE_SHAPE) return largeShape(shape, x, lead);
  if (shape >= 1 && x < shape + 1) {
    let sum = 0;
    for (let n = 0, term = 1; term > 1e-17 * sum; term *= x / (shape + ++n)) sum += term;
    return fromLower(lead * sum);
  }
  // Legendre's fraction.
  const first = x + 1 - shape;
  const fraction = continuedFraction(
    first,
    (n) => n * (shape - n),
    (n) => first + 2 * n,
  );
  return fromUpper((lead * shape) / fraction);
}
