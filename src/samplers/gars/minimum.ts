// The least value of a sum of terms, from below, by branch and bound. A numerical minimiser would land above it.
import { areApart } from "./arcs.js";
import { middleOf, Stretch } from "./stretch.js";
import { sumAt, supportOf, type Term } from "./term.js";

const TOLERANCE = 1e-8;
const MAX_SPLITS = 1000;

/** A number that the sum never falls below, and that as a rule is within 1e-8 of its least value. */
export function floorOfSum(terms: readonly Term[], lower: number, upper: number): number {
  if (!areApart(lower, upper)) return sumAt(terms, lower);
  const cellOf = (left: number, right: number): { left: number; right: number; floor: number } => ({
    left,
    right,
    floor: new Stretch(terms, left, right).floor(),
  });
  const support = supportOf(terms, lower, upper);
  const cells = support.slice(1).map((right, i) => cellOf(support[i], right));
  let seen = Infinity;
  for (let splits = 0; ; splits++) {
    const lowest = cells.reduce((best, { floor }, i) => (floor < cells[best].floor ? i : best), 0);
    const { left, right, floor } = cells[lowest];
    const middle = middleOf(left, right);
    seen = Math.min(seen, sumAt(terms, middle));
    if (!(seen - floor > TOLERANCE) || splits === MAX_SPLITS || !areApart(left, middle)) return floor;
    cells.splice(lowest, 1, cellOf(left, middle), cellOf(middle, right));
  }
}
