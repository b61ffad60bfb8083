// What TDR must know about a density before it can place its first points.
import type { Density } from "./density.js";
import { findMass, type Mass } from "./mass.js";
import type { Peak } from "./peaks.js";

export interface TdrStart {
  peak: Peak;
  /** Outside this range, a density that is not a number has overflowed, and counts as zero. */
  support: readonly [number, number];
  /** What the search found, if there was one. */
  mass?: Mass;
}

const MAX_CLIMBS = 100;
/** A step matches the density's scale if the log-density falls by between these over it. Above 2 ln 2, a fall bounds no peak. */
const LEAST_FALL = 0.05;
const MOST_FALL = 1;
/** The support of a density that was not searched, in steps from its peak. */
const TRUSTED_STEPS = 100;

export function searchedStart(density: Density): TdrStart {
  const mass = findMass(density);
  return { peak: mass.main, support: mass.support, mass };
}

/** Climbs from `x` with a handful of evaluations, trusting the density to have one mode. If lost, it searches. */
export function climbedStart(density: Density, x: number, step: number): TdrStart {
  const { lower, upper, uncheckedLogPdf } = density;
  const inset = Math.min(step, upper - lower) / 8;
  if (x <= lower || x >= upper) x = x <= lower ? lower + inset : upper - inset;
  let logHeight = uncheckedLogPdf(x);
  for (let climb = 0; climb < MAX_CLIMBS && Number.isFinite(logHeight); climb++) {
    const [left, right] = [Math.min(step, 0.875 * (x - lower)), Math.min(step, 0.875 * (upper - x))];
    const [leftRise, rightRise] = [uncheckedLogPdf(x - left) - logHeight, uncheckedLogPdf(x + right) - logHeight];
    const [rise, fall] = [Math.max(leftRise, rightRise), -Math.min(leftRise, rightRise)];
    if (Number.isNaN(rise)) break;
    const [move, isCut] = leftRise > rightRise ? [-left, left < step] : [right, right < step];
    // Toward a mode on the boundary the rises never end, but they become small.
    if (rise > (isCut ? LEAST_FALL : 0)) {
      [x, logHeight] = [x + move, logHeight + rise];
      if (!isCut) step *= 2;
    } else if (fall > MOST_FALL) step /= 3;
    else if (fall < LEAST_FALL && Math.max(left, right) === step) step *= 4;
    else return { peak: { x, logHeight, left, right }, support: [x - TRUSTED_STEPS * step, x + TRUSTED_STEPS * step] };
  }
  return searchedStart(density);
}
