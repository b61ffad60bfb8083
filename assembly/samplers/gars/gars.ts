// The rejection loop of generalised adaptive rejection. `src/samplers/gars/hat-table.ts` builds the table.
//
// A candidate takes three uniforms: one picks a piece of the hat, one a point in it, and one is the level to test.
import { fail, Fault } from "../../kernel/host";
import { getDouble, getInt, setDouble, setInt } from "../../kernel/memory";
import { cellOf } from "../density/indices";

const UNIFORMS = 3;

/** For a share w of a piece's mass, let z = 1 + w·bend. The hat is its height at the anchor times z, or else z². @shared */
@unmanaged
class PackedGarsPiece {
  /** The probability of this piece or an earlier one. */
  end: f64;
  /** 1 for an exponential piece, and 0 for a triangle of the ratio of uniforms, of which a step is the flat case. */
  exponential: f64;
  anchor: f64;
  span: f64;
  bend: f64;
  logHeight: f64;
  /** Rounding must not carry a point past these. */
  from: f64;
  to: f64;
}

/** The point of a piece that has the share `w` of its mass between it and the anchor. */
export function garsPoint(exponential: bool, anchor: f64, span: f64, bend: f64, w: f64): f64 {
  return anchor + span * (exponential ? Math.log1p(w * bend) : w / (1 + w * bend));
}

/** Writes each candidate's point, the logarithm of the hat there, and the index of its piece. */
export function proposeGars(
  pieces: usize,
  guide: usize,
  cells: f64,
  uniforms: usize,
  points: usize,
  logHats: usize,
  indices: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const u = getDouble(uniforms, UNIFORMS * i);
    const w = getDouble(uniforms, UNIFORMS * i + 1);
    let index = getInt(guide, cellOf(u * cells));
    while (changetype<PackedGarsPiece>(pieces + index * offsetof<PackedGarsPiece>()).end < u) index++;
    const piece = changetype<PackedGarsPiece>(pieces + index * offsetof<PackedGarsPiece>());
    const exponential = piece.exponential != 0;
    const x = min(max(garsPoint(exponential, piece.anchor, piece.span, piece.bend, w), piece.from), piece.to);
    const logShape = exponential ? (x - piece.anchor) / piece.span : 2 * Math.log1p(w * piece.bend);
    setDouble(points, i, x);
    setDouble(logHats, i, piece.logHeight + logShape);
    setInt(indices, i, index);
  }
}

/**
 * Writes the points whose level is under their ratio of density to hat, and returns how many, or −1 if a ratio is not a
 * number. The levels are `stride` doubles apart, and `out` needs room for `count`.
 */
export function keepUnderRatio(
  points: usize,
  ratios: usize,
  levels: usize,
  stride: i32,
  ceiling: f64,
  out: usize,
  count: i32,
): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const x = getDouble(points, i);
    const ratio = getDouble(ratios, i);
    if (isNaN(ratio)) return -1;
    if (ratio > ceiling) fail(Fault.AboveHat, x);
    setDouble(out, kept, x);
    kept += i32(getDouble(levels, stride * i) < ratio);
  }
  return kept;
}
