// A hat over exp(−V): its intervals, and how they are split.
import { WasmonteError } from "../../errors.js";
import { Fault } from "../../generated/kernel-layouts.js";
import { faultError } from "../../kernel/faults.js";
import { exp, log } from "../../numerics/elementary.js";
import { GAUSS_3 } from "../../numerics/gauss-legendre.js";
import { areApart, clampTo } from "./arcs.js";
import { locate, type GarsPiece, type HatConstruction } from "./piece.js";
import type { Potential } from "./potential.js";
import { middleOf } from "./stretch.js";

export const MAX_INTERVALS = 5000;
/** A tail that starts beyond this has no hat. */
const FARTHEST_TAIL = 1e50;
/** An interval narrower than this that still needs splitting holds a pole. */
const NARROWEST = 1e-100;
/** A split keeps this share of an interval from its ends: under a steep hat each split would otherwise cut off only a sliver. */
const MARGIN = 1 / 8;
/** An acceptance below this says that a hat has not found the density's scale. */
const HOPELESS = 1e-6;
/** The share of the hat's area that may lie on steps where the factor's probability underflows or cancels. */
const NEGLIGIBLE = 1e-9;

interface Interval {
  readonly left: number;
  readonly right: number;
  readonly pieces: readonly GarsPiece[];
  readonly logMass: number;
  /** An estimate of the share of its candidates that are accepted. */
  readonly acceptance: number;
}

function logSum(logs: readonly number[]): number {
  const top = logs.reduce((a, b) => Math.max(a, b), -Infinity);
  return Number.isFinite(top) ? top + log(logs.reduce((sum, x) => sum + exp(x - top), 0)) : top;
}

/** How far rounding may lift the ratio of a density to its hat, where the hat's logarithm is about `logHat`. */
export function ceilingFor(logHat: number): number {
  return 1 + 1e-6 + 1e-12 * Math.abs(logHat);
}

export class GarsHat {
  intervals: Interval[];
  logArea = Infinity;
  /** An estimate, by quadrature, of the density's area over the hat's. */
  acceptance = 0;

  constructor(
    private readonly potential: Potential,
    private readonly scheme: HatConstruction,
    support: readonly number[],
  ) {
    this.intervals = support.slice(1).map((right, i) => this.intervalOf(support[i], right));
    this.total();
  }

  get pieces(): GarsPiece[] {
    return this.intervals.flatMap(({ pieces }) => pieces);
  }

  /** Splits the intervals that waste most, until `acceptance` is reached. It uses no random numbers. */
  refine(acceptance: number): void {
    while (this.acceptance < acceptance) {
      const { intervals, logArea } = this;
      const wastes = intervals.map(({ logMass, acceptance }) =>
        logMass === Infinity ? 1 : exp(logMass - logArea) * (1 - acceptance),
      );
      const threshold = Math.max(...wastes) / 4;
      this.intervals = intervals.flatMap((interval, i) =>
        wastes[i] >= threshold ? this.halves(interval, this.splitOf(interval)) : interval,
      );
      this.total();
      if (this.intervals.length > MAX_INTERVALS) {
        const problem = `needs more than ${MAX_INTERVALS} intervals to reach an acceptance of ${acceptance}`;
        throw this.failure(`${problem}. Ask for less, or check that the density's area is finite`, "limit-exceeded");
      }
    }
    const lost = this.pieces.find(({ step, logMass }) => step?.lost && logMass - this.logArea > log(NEGLIGIBLE))?.step;
    if (lost) {
      const problem = `has mass between x = ${lost.from} and ${lost.to}, where the factor's is too small for doubles`;
      throw this.failure(`${problem}. Write the factor as a term`);
    }
  }

  /** Adds a rejected point to the support, as the papers do. */
  adapt(x: number): void {
    const index = this.intervals.findIndex(({ left, right }) => areApart(left, x) && areApart(x, right));
    if (index < 0) return;
    const halves = this.halves(this.intervals[index], x);
    // A hat for a shorter interval is not always smaller.
    if (halves.some(({ logMass }) => logMass > this.logArea + 1)) return;
    this.intervals.splice(index, 1, ...halves);
    this.total();
  }

  private halves({ left, right }: Interval, x: number): Interval[] {
    return [this.intervalOf(left, x), this.intervalOf(x, right)];
  }

  /** About the median of the hat on an interval. */
  private splitOf({ left, right, pieces, logMass, acceptance }: Interval): number {
    const [middle, width] = [middleOf(left, right), right - left];
    if (width === Infinity && Math.abs(middle) > FARTHEST_TAIL) {
      throw this.failure(`has no hat for its ${middle > 0 ? "right" : "left"} tail: ${this.scheme.tailAdvice}`);
    }
    if (width < NARROWEST || !areApart(left, middle)) {
      throw this.failure(
        `has a pole at x = ${middle}, or a peak too narrow for doubles. Shift and scale x, or use pinv`,
      );
    }
    // A tail whose hat is far too steep would be split in slivers too.
    if (logMass === Infinity || (width === Infinity && acceptance < HOPELESS)) return middle;
    const { x } = locate(
      pieces.reduce((a, b) => (b.logMass > a.logMass ? b : a)),
      0.5,
    );
    if (width < Infinity) return clampTo({ from: left + MARGIN * width, to: right - MARGIN * width }, x);
    return areApart(left, x) && areApart(x, right) ? (right === Infinity ? Math.min : Math.max)(x, middle) : middle;
  }

  private intervalOf(left: number, right: number): Interval {
    const pieces = this.scheme.cover(left, right);
    const logMass = logSum(pieces.map((piece) => piece.logMass));
    let acceptance = 0;
    for (const piece of Number.isFinite(logMass) ? pieces : []) {
      if (piece.logMass > -Infinity) acceptance += exp(piece.logMass - logMass) * this.acceptanceOf(piece);
    }
    return { left, right, pieces, logMass, acceptance };
  }

  private acceptanceOf(piece: GarsPiece): number {
    let sum = 0;
    for (const [w, weight] of GAUSS_3) {
      const { x, logHat } = locate(piece, w);
      // Such a piece is far too large or holds nothing, and its logarithm has no digits to compare.
      if (!(Math.abs(logHat) < 1e12)) continue;
      const ratio = this.potential.ratioAt(x, logHat);
      if (ratio > ceilingFor(logHat)) throw faultError(Fault.AboveHat, x);
      sum += weight * Math.min(ratio, 1);
    }
    return sum;
  }

  private total(): void {
    const { intervals } = this;
    const logArea = (this.logArea = logSum(intervals.map(({ logMass }) => logMass)));
    if (logArea === -Infinity) throw this.failure("is zero on the whole domain. Correct the terms, or the domain");
    this.acceptance =
      logArea < Infinity ? intervals.reduce((sum, each) => sum + exp(each.logMass - logArea) * each.acceptance, 0) : 0;
  }

  private failure(problem: string, code: "invalid-density" | "limit-exceeded" = "invalid-density"): WasmonteError {
    const { owner } = this.potential;
    return new WasmonteError(code, `The density of ${owner}.terms ${problem}.`, { field: `${owner}.terms` });
  }
}
