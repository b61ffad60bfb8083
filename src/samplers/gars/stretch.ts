// Lines under a potential, on an interval with no knot inside (Martino and Míguez 2011, section 3).
//
// Each nonlinearity g is replaced by a line r on the side where its potential is lower. A convex potential of r then lies
// above its tangents, and a concave one above its chord.
import { type Arc, arcAt, beside, clampTo } from "./arcs.js";
import type { Term } from "./term.js";

/** value + slope · (x − at). */
export interface Line {
  readonly at: number;
  readonly value: number;
  readonly slope: number;
}

/** Tangents are taken this share of an interval inside its ends, where a slope may be infinite or two-valued. */
const INSET = 1e-7;
/** Where tangents to a tail are tried, in units of its `reach`. */
const TAIL_POINTS = [INSET, 1 / 1024, 1 / 32, 1 / 4, 1, 4];
const ROUNDING = 4 * Number.EPSILON;

export function heightOf({ at, value, slope }: Line, x: number): number {
  return slope === 0 ? value : value + slope * (x - at);
}

export function crossingOf(first: Line, second: Line): number {
  return first.at + (heightOf(second, first.at) - first.value) / (first.slope - second.slope);
}

/** The scale on which a tail that starts at `x` is explored. */
function reachFrom(x: number): number {
  return Math.max(1, Math.abs(x));
}

/** The point at which an interval is halved. */
export function middleOf(left: number, right: number): number {
  if (left === -Infinity) return right - reachFrom(right);
  return right === Infinity ? left + reachFrom(left) : left / 2 + right / 2;
}

function level(value: number): Line {
  return { at: 0, value, slope: 0 };
}

function isFinite({ value, slope }: Line): boolean {
  return Number.isFinite(value + slope);
}

/** One term on the interval. */
class Part {
  /** The term's least value, which is at an end. */
  readonly least: number;
  /** The line that stands for g, and for an envelope a second one, which takes over past `turn`. */
  private readonly near: Line | undefined;
  private readonly far: Line | undefined;
  readonly turn: number = NaN;
  /** The potential's arc, cut down to the values that g takes. */
  private readonly range: Arc;

  constructor(
    private readonly term: Term,
    { left, right, inner }: Stretch,
    envelope: boolean,
  ) {
    const { of, potential } = term;
    const arc = arcAt(of, middleOf(left, right));
    const xs = [clampTo(arc, beside(left, 1)), clampTo(arc, beside(right, -1))];
    const ts = xs.map((x) => of.value(x));
    const outer = arcAt(potential, ts[0] / 2 + ts[1] / 2 || 0);
    const [from, to] = [Math.min(...ts), Math.max(...ts)].map((t) => clampTo(outer, t));
    this.range = { from, to, rise: outer.rise, bend: outer.bend };
    this.least = Math.min(potential.value(from), potential.value(to));

    const low = outer.rise * arc.rise >= 0 ? 0 : 1;
    if (arc.bend * outer.rise < 0) {
      // g bends away from the minimum, so its chord is nearer.
      const slope = (ts[1] - ts[0]) / (xs[1] - xs[0]);
      this.near = right - left < Infinity ? { at: xs[low], value: ts[low], slope } : level(NaN);
    } else if (Number.isFinite(low ? right : left)) {
      this.near = this.tangentAt(inner[low]);
      if (!envelope || arc.bend === 0 || right - left === Infinity) return;
      const far = this.tangentAt(inner[1 - low]);
      const turn = crossingOf(this.near, far);
      if (turn > inner[0] && turn < inner[1]) [this.far, this.turn] = [far, turn];
    }
  }

  /** A line under the term from `left` to `right`, which hold no `turn` between them. It is closest about `x`. */
  lineAt(x: number, left: number, right: number): Line {
    const { near, far, turn, range } = this;
    const { potential } = this.term;
    // A term that falls all along a tail has no near end, and any tangent serves.
    const r = far && (far.at - turn) * (x - turn) > 0 ? far : (near ?? this.tangentAt(x));
    let line = level(NaN);
    if (range.bend >= 0) {
      const t = heightOf(r, x);
      const touch = clampTo(range, t);
      const slope = potential.slope(touch);
      const value = potential.value(touch) + (t === touch ? 0 : slope * (t - touch));
      line = { at: x, value, slope: slope * r.slope };
    } else if (right - left < Infinity) {
      // The paper takes the right end from the next interval's line, which can put the hat under the density.
      const [first, last] = [left, right].map((end) => potential.value(clampTo(range, heightOf(r, end))));
      const slope = (last - first) / (right - left);
      line = { at: x, value: first + slope * (x - left), slope };
    }
    return isFinite(line) ? line : level(this.least);
  }

  private tangentAt(x: number): Line {
    return { at: x, value: this.term.of.value(x), slope: this.term.of.slope(x) };
  }
}

export class Stretch {
  /** Two points just inside the ends. */
  readonly inner: readonly [number, number];
  private readonly parts: readonly Part[];

  /** At least one end is finite. With `envelope`, a nonlinearity is replaced by its tangents at both ends. */
  constructor(
    terms: readonly Term[],
    readonly left: number,
    readonly right: number,
    envelope = false,
  ) {
    const inset = INSET * (right - left < Infinity ? right - left : reachFrom(left > -Infinity ? left : right));
    this.inner = [Math.max(left + inset, beside(left, 1)), Math.min(right - inset, beside(right, -1))];
    this.parts = terms.map((term) => new Part(term, this, envelope));
  }

  /** The points at which an envelope passes from one line to the next. */
  get turns(): number[] {
    return this.parts.map(({ turn }) => turn).filter((x) => !Number.isNaN(x));
  }

  /** The sum of the terms' least values: a level line under the potential, which may be infinite. */
  get flat(): Line {
    const sum = this.parts.reduce((total, { least }) => total + least, 0);
    return level(Number.isNaN(sum) ? -Infinity : sum);
  }

  /** The tangent at `x` to the modified potential. It holds from `left` to `right`, which have no turn between them. */
  tangentAt(x: number, left = this.left, right = this.right): Line {
    let [value, slope, size] = [0, 0, 0];
    for (const part of this.parts) {
      const line = part.lineAt(x, left, right);
      value += line.value;
      slope += line.slope;
      size += Math.abs(line.value);
    }
    // Far from x, a steep line has lost the digits that would keep it under the potential.
    const line = { at: x, value: value - ROUNDING * size, slope };
    return isFinite(line) ? line : this.flat;
  }

  /** Several lines under the potential on the whole interval, for a hat to choose from. */
  lines(): Line[] {
    const { left, right, inner } = this;
    let points = [...inner, middleOf(left, right)];
    if (right === Infinity) points = TAIL_POINTS.map((share) => left + share * reachFrom(left));
    if (left === -Infinity) points = TAIL_POINTS.map((share) => right - share * reachFrom(right));
    return [this.flat, ...points.map((x) => this.tangentAt(x))];
  }

  /** A number under the potential on the whole interval. */
  floor(): number {
    return Math.max(...this.lines().map((line) => Math.min(heightOf(line, this.left), heightOf(line, this.right))));
  }
}
