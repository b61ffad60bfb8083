// The gamma function itself and its logarithmic derivative, for expressions.
import { logGamma } from "./log-gamma";

/** 170! is the last factorial that a double holds. */
const LAST_FACTORIAL = 170;
/** From here the asymptotic series of the digamma function is good to 1e-16. */
const SERIES_START = 16;

/** Γ(x): exact at whole numbers while a double can be, and NaN at the poles. */
export function gammaFunction(x: f64): f64 {
  if (x != floor(x)) return (x < 0 && floor(x) % 2 != 0 ? -1 : 1) * Math.exp(logGamma(x));
  if (x <= 0) return NaN;
  if (x > LAST_FACTORIAL + 1) return Infinity;
  let factorial = 1.0;
  for (let k = 2.0; k < x; k++) factorial *= k;
  return factorial;
}

/** ψ(x) = Γ′(x) / Γ(x), by reflection, recurrence and Stirling's series. It is NaN at the poles. */
export function digamma(x: f64): f64 {
  if (x <= 0) return x == floor(x) ? NaN : digamma(1 - x) - Math.PI / Math.tan(Math.PI * (x - nearest(x)));
  let sum = 0.0;
  for (; x < SERIES_START; x++) sum -= 1 / x;
  const y = 1 / (x * x);
  return sum + Math.log(x) - 0.5 / x - y * (1.0 / 12 - y * (1.0 / 120 - y * (1.0 / 252 - y * (1.0 / 240 - y / 132))));
}
