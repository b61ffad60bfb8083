import { kernel } from "../kernel/kernel.js";
import { exp, expm1, log, log1p } from "./elementary.js";
import { binomialLogMass, log1pmx, logGamma1p, logGammaRatio } from "./log-gamma.js";
import { continuedFraction, fromLower, integrateTail, LARGE_SHAPE, swapped, type Tails } from "./tails.js";

/** log(x^a y^b / B(a, b)) for y = 1 − x: the density of Beta(a, b), times x·y. */
export function logBetaKernel(a: number, b: number, x: number, y: number): number {
  return binomialLogMass(a, b, x, y) + log(Math.min(a, b) * (Math.max(a, b) / (a + b)));
}

/** The power series, arranged so that the upper tail keeps its digits as `a` nears 0. */
function smallShape(a: number, b: number, x: number): Tails {
  let sum = 0;
  for (let n = 1, term = (1 - b) * x; Math.abs(term) > 1e-18; n++, term *= (1 - b / n) * x) sum += term / (a + n);
  // Γ(a + b) / Γ(b), by way of b + 1, which keeps its digits when b is tiny too.
  const logRatio = logGammaRatio(b + 1, a) - log1p(a / b);
  const logLower = Math.min(0, a * log(x) + logRatio - logGamma1p(a) + log1p(a * sum));
  return { lower: exp(logLower), upper: -expm1(logLower) };
}

/** For an x below the centre of the distribution. `gap` is a·y − b·x. */
function belowCentre(a: number, b: number, x: number, y: number, gap: number): Tails {
  if (a < 1) return smallShape(a, b, x);
  const lead = exp(logBetaKernel(a, b, x, y));
  if (lead === 0) return fromLower(0);
  if (Math.min(a, b) >= LARGE_SHAPE) {
    // The step down from x is t·x·y.
    const slope = gap + x - y;
    const fall = (t: number): number => (a - 1) * log1pmx(-t * y) + (b - 1) * log1pmx(t * x) - slope * t;
    return fromLower(lead * integrateTail(fall, slope, a * y * y + b * x * x));
  }
  // DiDonato and Morris (1992), BFRAC: unlike the usual fraction, it does not cancel when one shape is huge.
  const fraction = continuedFraction(
    (a * (gap + 1)) / (a + 1),
    (n) => ((a + n - 1) / (a + 2 * n - 1)) * (((a + b + n - 1) * x) / (a + 2 * n - 1)) * n * ((b - n) * x),
    (n) => n + (n * (b - n) * x) / (a + 2 * n - 1) + ((a + n) / (a + 2 * n + 1)) * (gap + 1 + n * (1 + y)),
  );
  return fromLower(lead / fraction);
}

/**
 * The regularised incomplete beta function and its complement: the tails of Beta(a, b) at x. The time is bounded.
 * Give `y` = 1 − x where it is known to more digits than that subtraction leaves.
 */
export function incompleteBeta(a: number, b: number, x: number, y = 1 - x): Tails {
  if (x <= 0) return fromLower(0);
  if (y <= 0) return fromLower(1);
  const { productLess } = kernel().wasm;
  const gap = x < y ? -productLess(a + b, x, a) : productLess(a + b, y, b);
  return gap >= x - y ? belowCentre(a, b, x, y, gap) : swapped(belowCentre(b, a, y, x, -gap));
}
