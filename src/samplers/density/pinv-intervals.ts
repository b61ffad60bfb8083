// The set-up of PINV (Derflinger, Hörmann and Leydold 2010): from left to right, the longest interval on which a
// polynomial through Chebyshev points of x inverts the distribution function to within the u-error.
import { WasmonteError } from "../../errors.js";
import { PinvInterval } from "../../generated/kernel-layouts.js";
import { doublesIn } from "../../kernel/struct.js";
import { pow } from "../../numerics/elementary.js";
import { interpolate } from "../../numerics/interpolation.js";
import type { NumericalCdf } from "./cumulative.js";

/** One more than the paper's 5: the kernel takes the six coefficients as three pairs, and an interval is one cache line. */
const DEGREE = 6;
/** A `PinvInterval`: the first u, the first x, and the coefficients. */
export const INTERVAL_DOUBLES = /* @__PURE__ */ doublesIn(PinvInterval);
/** The roots of T₇, stretched to reach 0 and 1. */
const NODES = [0, 0.09903113209758087, 0.2774790660436856, 0.5, 0.7225209339563144, 0.9009688679024191, 1];
/** Where the error is measured between two nodes. It peaks near the middle, unless the density has a kink. */
const MIDDLE = [0.5];
const ACROSS = [0.1, 0.3, 0.7, 0.9];
/** At a jump it has a spike. The quadrature gives a jump away, by the many panels that it needs there. */
const CLOSELY = /* @__PURE__ */ Array.from({ length: 50 }, (_, i) => (i + 0.5) / 50);
const SMOOTH_PANELS = 4;
/** Between the points, the error may be higher by this factor, going by random densities with kinks and jumps. */
const UNSEEN = 1.25;
/** The share of the u-error that interpolation may use where it is measured. */
const INTERPOLATION_SHARE = 0.6;
/** Far in a tail or a valley, the error is also kept below this share of the interval's own mass. */
const RELATIVE_ERROR = 0.01;
/** Differences of the distribution function are rounding below this. */
const NOISE = 1e-15;
const MAX_ATTEMPTS = 500_000;

interface Intervals {
  /** INTERVAL_DOUBLES numbers for each. */
  records: number[];
  /** The u at which the last one ends. Each starts where the last ended, even if rounding makes the cdf dip. */
  end: number;
  /** The largest u-error that was measured, with an allowance for the points in between. */
  error: number;
}

/** A trial polynomial: x − from as a function of u − start. */
class Fit {
  readonly coefficients = new Float64Array(DEGREE + 1);
  /** The largest u-error measured, and the largest that was more than the rounding of x explains. */
  error = 0;
  excess = 0;
  from = 0;
  start = 0;
  mass = 0;
  private readonly xs = new Float64Array(DEGREE + 1);
  private readonly us = new Float64Array(DEGREE + 1);
  private ulp = 0;

  constructor(private readonly cdf: NumericalCdf) {}

  /** Interpolates on an interval. The result is garbage if the density is zero on part of it, which `measure` finds. */
  place(from: number, to: number, start: number): void {
    const { xs, us } = this;
    this.from = from;
    this.start = start;
    this.ulp = Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
    for (let i = 1; i <= DEGREE; i++) {
      const x = i === DEGREE ? to : from + (to - from) * NODES[i];
      xs[i] = x - from;
      us[i] = this.cdf.at(x) - this.start;
    }
    this.mass = us[DEGREE];
    this.error = this.excess = 0;
    interpolate(us, xs, this.coefficients);
  }

  /** Takes the straight line instead, whose error is at most the interval's mass. */
  straighten(): void {
    this.coefficients.fill(0)[1] = this.xs[DEGREE] / this.mass;
    this.error = this.mass;
  }

  /** Near an end at zero, from + offset is far coarser than the doubles there, which matters at a pole. */
  measureEnd(to: number): void {
    this.excess = Math.max(this.excess, this.cdf.at(to) - this.cdf.at(to - 4 * this.ulp));
  }

  /** Measures at these fractions of the way between each two nodes. A polynomial that does not rise has no bound. */
  measure(fractions: readonly number[]): void {
    const { xs, us, coefficients } = this;
    for (let i = 0; i < DEGREE; i++) {
      const gap = us[i + 1] - us[i];
      const rounding = (this.ulp * gap) / (xs[i + 1] - xs[i]);
      let previous = xs[i];
      for (let j = 0; j < fractions.length; j++) {
        const u = us[i] + gap * fractions[j];
        let offset = 0;
        for (let k = DEGREE; k > 0; k--) offset = (offset + coefficients[k]) * u;
        if (!(gap > 0 && offset > previous && offset < xs[i + 1])) {
          this.excess = Infinity;
          return;
        }
        previous = offset;
        const error = Math.abs(this.cdf.at(this.from + offset) - this.start - u);
        this.error = Math.max(this.error, error, rounding / 2);
        this.excess = Math.max(this.excess, error - rounding);
      }
    }
  }
}

/** Intervals that cover the support, and end at each breakpoint. */
export function fitIntervals(cdf: NumericalCdf, uError: number): Intervals {
  const [lower, upper] = cdf.support;
  const stops = [...cdf.breakpoints, upper];
  const negligible = Math.max(uError / 100, 20 * NOISE);
  const fit = new Fit(cdf);
  const intervals: Intervals = { records: [], end: Math.max(0, cdf.at(lower)), error: 0 };
  let [from, width, attempts] = [lower, (upper - lower) / 64, 0];
  for (const stop of stops) {
    while (from < stop) {
      if (++attempts > MAX_ATTEMPTS) {
        const message = `The density is too rough to invert near x = ${from}. Smooth it, or accept a larger uError.`;
        throw new WasmonteError("limit-exceeded", message);
      }
      const narrowest = Math.max(Number.EPSILON * Math.abs(from), Number.MIN_VALUE);
      const to = Math.min(from + Math.max(width, narrowest), stop);
      fit.place(from, to, intervals.end);
      width = to - from;
      let growth = 2;
      if (fit.mass <= negligible) {
        fit.straighten();
      } else if (width < 32 * narrowest) {
        // There are too few doubles here for the nodes, so go one or two at a time.
        if (width > 2 * narrowest) {
          width = narrowest;
          continue;
        }
        fit.straighten();
        growth = 64;
      } else {
        const tolerance = Math.max(Math.min(INTERPOLATION_SHARE * uError, RELATIVE_ERROR * fit.mass), 2 * NOISE);
        fit.measure(MIDDLE);
        if (fit.excess <= tolerance) fit.measure(cdf.panelsBetween(from, to) > SMOOTH_PANELS ? CLOSELY : ACROSS);
        if (to === stop && width > 16 * Math.abs(to)) fit.measureEnd(to);
        // The error goes as the seventh power of the width, but its noise does not.
        growth = Math.max(
          0.25,
          Math.min(2, 0.93 * pow((tolerance - NOISE) / Math.max(fit.excess - NOISE, 0), 1 / (DEGREE + 1))),
        );
        if (fit.excess > tolerance) {
          width *= growth;
          continue;
        }
      }
      if (fit.mass > 0) {
        intervals.records.push(fit.start, from);
        for (let k = 1; k <= DEGREE; k++) intervals.records.push(fit.coefficients[k]);
        intervals.end = fit.start + fit.mass;
        intervals.error = Math.max(intervals.error, UNSEEN * fit.error);
      }
      from = to;
      width *= growth;
    }
  }
  return intervals;
}
