// Where the shape of a curve is looked at, and which of the signs seen there can be believed.
import { evenPoints, ladderFrom } from "../density/ladder.js";

const EVEN_PROBES = 32;
/** Probes keep this far from a knot, for its size: nearer, rounding decides the signs. */
export const CLEARANCE = 1e-10;
/** A derivative that would change a function by less than this share, between 0 and x, is rounding. */
const NOISE = 1e-13;
/** Past this, a part of a second derivative may underflow. */
const REMOTE = 1e12;

/** Distances from 1e-90 to 1e90, closest together about 1. */
function listSteps(): number[] {
  const steps = [1];
  for (let step = 1; step < 1e90;) {
    step *= step < 1e3 ? Math.SQRT2 : step < 1e12 ? 4 : 1 << 20;
    steps.push(step, 1 / step);
  }
  return steps.sort((a, b) => a - b);
}

const STEPS = /* @__PURE__ */ listSteps();

/** Ladders from each centre as far as its neighbours, and evenly spaced points between them. */
export function probesAbout(centres: readonly number[], lower: number, upper: number): Float64Array {
  const sorted = Float64Array.from(new Set([...centres, lower, upper].filter(Number.isFinite))).sort();
  const runs = Array.from(sorted, (centre, i) => {
    const [below, above] = [sorted[i - 1] ?? lower, sorted[i + 1] ?? upper];
    const [left, right] = [below, above].map((limit) => ladderFrom(centre, limit, STEPS, CLEARANCE));
    return left.concat(right, above > centre ? evenPoints(centre, above, EVEN_PROBES) : []);
  });
  return new Float64Array(([] as number[]).concat(...runs)).sort();
}

/** Sets to zero the derivatives whose sign comes from rounding, overflow or underflow. */
export function dropFalseSigns(
  probes: Float64Array,
  values: Float64Array,
  slopes: Float64Array,
  bends: Float64Array,
): void {
  for (let i = 0, slopeBefore = NaN; i < probes.length; i++) {
    const [size, slope, bend] = [Math.abs(probes[i]), slopes[i], bends[i]];
    // A function that levels off, such as x²/(1 + x²), has derivatives that are differences of near equals.
    const noise = size > 1 ? NOISE * Math.abs(values[i]) : 0;
    const isFinite = Number.isFinite(values[i] + slope);
    const isCurved = Math.abs(bend) * size > Math.max(10 * NOISE * Math.abs(slope), noise / size);
    // The second derivative of log(1 + x²) comes out positive at 1e81, although the slope goes on falling.
    const isContradicted = size > REMOTE && !(bend * Math.sign(slope - slopeBefore) > 0);
    if (!(isFinite && Math.abs(slope) * size >= noise)) slopes[i] = 0;
    if (!(isFinite && isCurved && Number.isFinite(bend)) || isContradicted) bends[i] = 0;
    slopeBefore = slope;
  }
}
