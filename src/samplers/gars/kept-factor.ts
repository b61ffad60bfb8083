// A step function times a factor that is kept as it is (Martino and Míguez 2011b, section 3), for log-convex tails.
import { log } from "../../numerics/elementary.js";
import { fromLower, fromUpper } from "../../numerics/tails.js";
import { type Definition, massBetween, quantileAt, tailsAt } from "../distributions/parts/definition.js";
import { clampTo } from "./arcs.js";
import { blankPiece, type GarsPiece, type HatConstruction } from "./piece.js";
import { Stretch } from "./stretch.js";
import type { Term } from "./term.js";

/** Bulk inversion may miss by 1e-10 of the factor's mass. A step with less than this is inverted point by point. */
const NARROW = 1e-4;
/** A mass below this share of the tail that it was subtracted from has too few digits. */
const RESOLVED = 1e-10;
const UNDERFLOW = 1e-290;

export function keptFactorScheme(terms: readonly Term[], factor: Definition): HatConstruction {
  const cover = (from: number, to: number): GarsPiece[] => {
    const [first, last] = [tailsAt(factor, from), tailsAt(factor, to)];
    const mass = massBetween(first, last);
    const smallest = Math.max(UNDERFLOW, RESOLVED * Math.min(first.upper, last.lower));
    const pointAt = (w: number): number => {
      const level = first.lower > 0.5 ? fromUpper(last.upper + (1 - w) * mass) : fromLower(first.lower + w * mass);
      const x = clampTo({ from, to }, quantileAt(factor, level));
      return Number.isFinite(x) ? x : clampTo({ from, to }, 0);
    };
    const logHeight = -new Stretch(terms, from, to).floor();
    const piece = blankPiece(Number.MIN_VALUE, 1 - Number.EPSILON / 2, logHeight + log(Math.max(mass, smallest)));
    const step = { from, to, pointAt, narrow: mass < NARROW, lost: mass < smallest };
    return [{ ...piece, anchor: first.lower, span: mass, logHeight, step }];
  };
  return { cover, tailAdvice: "the terms have no lower bound there. Choose a factor with a heavier tail" };
}
