// Where the shape of a curve is looked at, and which of the signs seen there can be believed.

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
  return steps;
}

const STEPS = /* @__PURE__ */ listSteps();

/** Ladders on both sides of each centre, and even steps between neighbouring ones. */
export function probesAbout(centres: readonly number[], lower: number, upper: number): Float64Array {
  const sorted = Float64Array.from(new Set([...centres, lower, upper].filter(Number.isFinite))).sort();
  const probes: number[] = [];
  sorted.forEach((centre, i) => {
    // A ladder stops at the next centre, whose own takes over.
    const [below, above] = [i > 0 ? sorted[i - 1] : lower, sorted.at(i + 1) ?? upper];
    for (const step of STEPS) {
      if (step < CLEARANCE * Math.abs(centre)) continue;
      if (centre - step > below) probes.push(centre - step);
      if (centre + step < above) probes.push(centre + step);
    }
    if (above === Infinity || above === centre) return;
    for (let k = 0.5; k < EVEN_PROBES; k++) probes.push(centre + ((above - centre) * k) / EVEN_PROBES);
  });
  return Float64Array.from(probes).sort();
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
