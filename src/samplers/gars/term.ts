// One term of a potential, potential(of(x)), and the points at which either function changes its shape.
import { bisect } from "../../numerics/bisect.js";
import { type Arc, arcAt, distinctInside, type ArcFunction, clampTo } from "./arcs.js";

/** Where a function that is monotone on `arc` reaches `level`, or the end at which it comes nearest. */
export function nearestTo(shape: ArcFunction, arc: Arc, level: number): number {
  const isPast = (x: number): boolean => arc.rise * (shape.value(x) - level) >= 0;
  if (isPast(arc.from)) return arc.from;
  if (!isPast(arc.to)) return arc.to;
  // Halving from an end at infinity would take hundreds of steps.
  let [low, high] = [arc.from, arc.to];
  for (const x of [0, 1e3, -1e3]) {
    if (!(x > low && x < high)) continue;
    if (shape.value(x) === level) return x;
    if (isPast(x)) high = x;
    else low = x;
  }
  return bisect(low, high, isPast)[1];
}

export class Term {
  /** Where `of` has a knot or reaches one of the potential's. Between these the term is monotone. */
  readonly knots: readonly number[];

  constructor(
    readonly potential: ArcFunction,
    readonly of: ArcFunction,
  ) {
    const roots = of.arcs.flatMap((arc) =>
      potential.knots.map((level) => nearestTo(of, arc, level)).filter((x) => x > arc.from && x < arc.to),
    );
    this.knots = [...of.knots, ...roots];
  }

  valueAt(x: number): number {
    const t = this.of.value(clampTo(arcAt(this.of, x), x));
    return this.potential.value(clampTo(arcAt(this.potential, t), t));
  }
}

export function sumAt(terms: readonly Term[], x: number): number {
  return terms.reduce((sum, term) => sum + term.valueAt(x), 0);
}

/** The ends of an interval, and between them the knots of all the terms and some more points. At least one is finite. */
export function supportOf(
  terms: readonly Term[],
  lower: number,
  upper: number,
  more: readonly number[] = [],
): number[] {
  const inside = distinctInside([...terms.flatMap(({ knots }) => knots), ...more], lower, upper);
  return inside.length === 0 && lower === -Infinity && upper === Infinity
    ? [lower, 0, upper]
    : [lower, ...inside, upper];
}
