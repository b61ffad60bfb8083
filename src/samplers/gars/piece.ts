// The pieces that every hat is made of, as `assembly/samplers/gars/gars.ts` draws from them.
import { kernel } from "../../kernel/kernel.js";
import { log1p } from "../../numerics/elementary.js";
import { clampTo } from "./arcs.js";

/** For a share w of the mass, let z = 1 + w·bend. The hat is its height at the anchor times z, or else z². */
export interface GarsPiece {
  readonly from: number;
  readonly to: number;
  readonly exponential: boolean;
  readonly anchor: number;
  readonly span: number;
  readonly bend: number;
  readonly logHeight: number;
  /** Infinity where no finite hat is known. */
  readonly logMass: number;
  /** Set for a step under a kept factor, where the fields above describe the factor's probabilities and not x. */
  readonly step?: FactorStep;
}

export interface FactorStep {
  readonly from: number;
  readonly to: number;
  /** The point with the share `w` of the step's mass on its left, to full accuracy. */
  pointAt(w: number): number;
  /** Whether the factor's bulk inversion is too coarse for this step. */
  readonly narrow: boolean;
  /** Whether the factor's mass here is lost to underflow or rounding, so that `logMass` only bounds it. */
  readonly lost: boolean;
}

/** A way to cover the density on an interval that has no knot inside. */
export interface HatConstruction {
  cover(left: number, right: number): GarsPiece[];
  /** What to tell a user whose tail has no finite hat. It follows "has no hat for its tail:". */
  readonly tailAdvice: string;
}

/** A piece that only states its mass: none, or an infinite one. */
export function blankPiece(from: number, to: number, logMass: number): GarsPiece {
  return { from, to, exponential: false, anchor: 0, span: 0, bend: 0, logHeight: 0, logMass };
}

/** The point that has the share `w` of a piece's mass between it and the anchor, and the hat's logarithm there. */
export function locate(piece: GarsPiece, w: number): { x: number; logHat: number } {
  const { exponential, anchor, span, bend, logHeight, step } = piece;
  if (step) return { x: step.pointAt(w), logHat: logHeight };
  const x = clampTo(piece, kernel().wasm.garsPoint(exponential, anchor, span, bend, w));
  return { x, logHat: logHeight + (exponential ? (x - anchor) / span : 2 * log1p(w * bend)) };
}
