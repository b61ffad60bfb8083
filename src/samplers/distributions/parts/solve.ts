// Quantiles at full precision, for distributions that have no formula for them.
import { exp, log } from "../../../numerics/elementary.js";
import type { Tails } from "../../../numerics/tails.js";
import { type Definition, type Probabilities, tailsAt } from "./definition.js";

/** Bisection over all doubles takes 64 steps, and at least every second step halves the bracket or the error. */
const MAX_STEPS = 300;
/** A distribution function may round to just under a level that it reaches exactly, as ¼ is for two coins. */
const TIE = 1e-14;

/** Splits an interval by orders of magnitude while it spans several. */
function middle(low: number, high: number): number {
  if (low < 0) return high > 0 ? 0 : -middle(-high, -low);
  const [least, most] = [Math.max(low, Number.MIN_VALUE), Math.min(high, Number.MAX_VALUE)];
  return most > 4 * least ? Math.sqrt(least) * Math.sqrt(most) : low + (most - low) / 2;
}

/** Newton's method on the logarithm of the smaller tail, from a typical value `start`, with bisection behind it. */
export function continuousQuantile(definition: Probabilities, start: number): Definition["quantile"] {
  return (level) => {
    const [side, sign] = level.lower <= level.upper ? (["lower", 1] as const) : (["upper", -1] as const);
    let [low, high] = definition.support;
    let x = start > low && start < high ? start : middle(low, high);
    for (let steps = 0, lastMiss = Infinity; steps < MAX_STEPS; steps++) {
      const tail = definition.tails(x)[side];
      const miss = log(tail / level[side]);
      if (miss === 0) return x;
      if (sign * miss > 0) high = x;
      else low = x;
      const step = -sign * miss * exp(log(tail) - definition.logPdf(x));
      // A tail that is a power of x is a straight line in log x.
      const isPower = (definition.support[0] === 0 || Math.abs(x) > 1) && Math.abs(step) > 1e-4 * Math.abs(x);
      let next = isPower ? x * exp(step / x) : x + step;
      const isSettled = Math.abs(miss) < 1e-9 && (Math.abs(step) < 1e-8 * Math.abs(x) || Math.abs(miss) < 1e-15);
      if (isSettled && next >= low && next <= high) return next;
      if (!(next > low && next < high && Math.abs(miss) < lastMiss / 2)) next = middle(low, high);
      if (!(next > low && next < high)) break;
      [x, lastMiss] = [next, Math.abs(miss)];
    }
    return low === 0 || low === -Infinity ? low : high;
  };
}

/** A search that doubles its steps away from a typical value `start`, and then halves them. */
export function discreteQuantile(definition: Probabilities, start: number): Definition["quantile"] {
  return ({ lower, upper }: Tails) => {
    // A level that came as a lower tail is compared as one, so that `quantile(cdf(k))` is k.
    const reaches = (k: number): boolean =>
      upper === 1 - lower
        ? tailsAt(definition, k).lower >= lower - TIE * Math.min(lower, upper)
        : tailsAt(definition, k).upper <= upper * (1 + TIE) && tailsAt(definition, k).lower >= lower * (1 - TIE);
    let [low, high] = [start - 1, start];
    for (let step = 1; !reaches(high); step *= 2) [low, high] = [high, high + step];
    for (let step = 1; reaches(low); step *= 2) [low, high] = [low - step, low];
    for (let k = Math.floor(low / 2 + high / 2); k > low && k < high; k = Math.floor(low / 2 + high / 2)) {
      if (reaches(k)) high = k;
      else low = k;
    }
    return high;
  };
}
