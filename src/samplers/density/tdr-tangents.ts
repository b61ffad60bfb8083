// Lines above a transformed density, found without derivatives.
//
// A secant through two close points stands in for the tangent (Leydold et al. 2003, section 2). Raised until it clears
// the function between them, it is above a concave function everywhere, also at a kink.
import { WasmonteError } from "../../errors.js";
import type { Density } from "./density.js";
import type { Peak } from "./peaks.js";
import type { TdrStart } from "./tdr-start.js";
import type { Transformation } from "./tdr-transformation.js";

export interface TangentLine {
  x: number;
  /** The density at `x`, relative to the peak, and its logarithm. */
  height: number;
  logHeight: number;
  /** The line, on the scale of the transformed density. */
  value: number;
  slope: number;
  /** How far the secant's points are from `x`. */
  step: number;
}

/** The relative amount by which a density may pass its hat: the least, and the most when its formula rounds badly. */
const LEAST_TOLERANCE = 1e-6;
const MOST_TOLERANCE = 1e-3;
/** A secant's slope magnifies rounding by about this much across a piece. */
const MAGNIFICATION = 1024;

const NOISE_POINTS = 6;

/** The rounding of a formula whose large terms cancel: second differences over steps too short to show curvature. */
function noiseOf({ uncheckedLogPdf }: Density, { x, left, right }: Peak): number {
  // The golden section keeps clear of a kink at the peak or at a round number.
  const [from, step] = [x - left + 0.381966 * (left + right), 1e-7 * (left + right)];
  let noise = 0;
  for (let i = 0, before = NaN, middle = NaN; i < NOISE_POINTS; i++) {
    const after = uncheckedLogPdf(from + i * step);
    const difference = Math.abs(before - 2 * middle + after);
    if (difference > noise && difference < Infinity) noise = difference;
    [before, middle] = [middle, after];
  }
  return noise;
}

/** A density relative to its peak, on the scale of a transformation. */
export class TransformedDensity {
  /** The domain, less what has turned out to be beyond the support. */
  lower: number;
  upper: number;
  readonly tolerance: number;
  /** The width of the peak, which is also about the area under the density. */
  readonly width: number;

  constructor(
    readonly density: Density,
    readonly transformation: Transformation,
    readonly start: TdrStart,
  ) {
    const { x, logHeight, left, right } = start.peak;
    [this.lower, this.upper, this.width] = [density.lower, density.upper, left + right];
    const rounding = Number.EPSILON * (Math.abs(logHeight) + (8 * Math.abs(x)) / this.width);
    this.tolerance = Math.min(
      LEAST_TOLERANCE + MAGNIFICATION * Math.max(rounding, noiseOf(density, start.peak)),
      MOST_TOLERANCE,
    );
  }

  /** Finite, or −Infinity. */
  logAt(x: number): number {
    const { peak, support } = this.start;
    let value = this.density.uncheckedLogPdf(x);
    if (!(value < Infinity)) {
      if (x < support[0] || x > support[1]) return -Infinity;
      // Symmetry can lead straight to the one point where a formula is 0/0.
      value = this.density.uncheckedLogPdf(x + Math.max(1e-7 * this.width, Number.EPSILON * Math.abs(x)));
      if (!(value < Infinity)) throw this.density.failureAt(x);
    }
    return value - peak.logHeight;
  }

  /** The tangent at `x`, or none if the density vanishes there or doubles are too coarse. */
  tangentAt(x: number, step: number, logHeight = this.logAt(x)): TangentLine | undefined {
    const { ofLog, inverse } = this.transformation;
    const leastStep = Math.max(Number.EPSILON * Math.abs(x), Number.MIN_VALUE);
    step = Math.max(Math.min(step, (x - this.lower) / 16, (this.upper - x) / 16), leastStep);
    for (; step >= leastStep && logHeight > -Infinity; step /= 8) {
      const [left, right] = [x - step, x + step];
      if (left <= this.lower || right >= this.upper) break;
      const [leftLog, rightLog] = [this.logAt(left), this.logAt(right)];
      if (Math.min(leftLog, rightLog) < logHeight - 1) continue;
      const [before, middle, after] = [ofLog(leftLog), ofLog(logHeight), ofLog(rightLog)];
      const slope = (after - before) / (right - left);
      const lift = middle - before - slope * (x - left);
      const height = inverse(middle);
      if (!(inverse(middle + lift) >= height * (1 - this.tolerance))) throw this.notConcave(x);
      return { x, height, logHeight, value: middle + Math.max(lift, 0), slope, step };
    }
    return undefined;
  }

  /** The hat that a tangent gives at `x`. */
  hatAt(tangent: TangentLine, x: number): number {
    return this.transformation.inverse(tangent.value + tangent.slope * (x - tangent.x));
  }

  /** `height` over a tangent's hat at `x`. A density above the hat is refused. */
  ratioAt(tangent: TangentLine, x: number, height: number): number {
    const ratio = height / this.hatAt(tangent, x);
    if (!(ratio <= 1 + this.tolerance)) throw this.notConcave(x);
    return ratio;
  }

  notConcave(x: number): WasmonteError {
    const advice =
      this.tolerance === MOST_TOLERANCE
        ? " The cause may be rounding, which is large here: write logPdf with no huge terms, in the distance from the mode."
        : "";
    const message =
      this.transformation.c === 0
        ? `The density is not log-concave (T-concave for c = 0) near x = ${x}. Try c: -0.5, or use pinv, which takes any shape.`
        : `The density is not T-concave for c = -0.5 near x = ${x}: it has a second mode, a pole, a jump or too heavy a tail. Use pinv, which takes any shape.`;
    return new WasmonteError("invalid-density", message + advice);
  }
}
