// The two constructions of a piecewise exponential hat.
import { expm1, log } from "../../numerics/elementary.js";
import { distinctInside } from "./arcs.js";
import { blankPiece, type GarsPiece, type HatConstruction } from "./piece.js";
import { crossingOf, heightOf, type Line, Stretch } from "./stretch.js";
import type { Term } from "./term.js";

/** A line that falls by less than this across a piece is taken as level. */
const LEVEL = 1e-12;
const TAIL_ADVICE =
  'the tail is log-convex, or its area is infinite. Give a factor, use the method "ratio-of-uniforms", or bound the domain';

/** exp(−line), anchored at its higher end. */
function exponentialPiece(line: Line, from: number, to: number): GarsPiece {
  const { slope } = line;
  const anchor = slope > 0 || (slope === 0 && from > -Infinity) ? from : to;
  const logHeight = -heightOf(line, anchor);
  if (!Number.isFinite(logHeight)) return blankPiece(from, to, logHeight === -Infinity ? -Infinity : Infinity);
  const [width, fall] = [to - from, Math.abs(slope) * (to - from)];
  if (!(fall > LEVEL)) {
    return { ...blankPiece(from, to, logHeight + log(width)), anchor: from, span: width, logHeight };
  }
  const bend = expm1(-fall);
  const logMass = logHeight + log(-bend) - log(Math.abs(slope));
  return { from, to, exponential: true, anchor, span: -1 / slope, bend, logHeight, logMass };
}

function smallestPiece(lines: readonly Line[], from: number, to: number): GarsPiece {
  return lines.map((line) => exponentialPiece(line, from, to)).reduce((a, b) => (b.logMass < a.logMass ? b : a));
}

/** Martino and Míguez (2011): one line for each nonlinearity on each interval, and the best of a few tangents. */
export function linesScheme(terms: readonly Term[]): HatConstruction {
  return {
    cover: (left, right) => [smallestPiece(new Stretch(terms, left, right).lines(), left, right)],
    tailAdvice: TAIL_ADVICE,
  };
}

/**
 * Martino and Míguez (2010): a piecewise linear envelope for each nonlinearity, and tangents at its turns. The modified
 * potential has kinks there, so each tangent is one-sided and serves only as far as the next turn.
 */
export function envelopesScheme(terms: readonly Term[]): HatConstruction {
  const tails = linesScheme(terms);
  const cover = (left: number, right: number): GarsPiece[] => {
    if (right - left === Infinity) return tails.cover(left, right);
    const stretch = new Stretch(terms, left, right, true);
    const edges = [left, ...distinctInside(stretch.turns, left, right), right];
    return edges.slice(1).flatMap((to, i) => {
      const from = edges[i];
      const inset = (to - from) / 1024;
      const [first, last] = [from + inset, to - inset].map((x) => stretch.tangentAt(x, from, to));
      const lines = [first, last, stretch.flat];
      const [cut] = distinctInside([crossingOf(first, last)], from, to);
      return cut === undefined
        ? [smallestPiece(lines, from, to)]
        : [smallestPiece(lines, from, cut), smallestPiece(lines, cut, to)];
    });
  };
  return { cover, tailAdvice: TAIL_ADVICE };
}
