// Rejection from a hat made of simplices, whose corners may be at infinity. `src/samplers/multivariate-density/hat-pieces.ts` derives the distributions.
import { bytesOf, getDouble, getInt, setDouble, setInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { logInRange } from "../../numerics/log";
import { mulAdd, splat } from "../../numerics/simd";
import { fillUniforms, Stream } from "../../random/stream";
import { cellOf } from "../density/indices";
import { nextGamma } from "../distributions/gamma";

/** The pieces follow this header. The other parts are found by their offsets in bytes from its start. @shared */
@unmanaged
class SimplexHeader {
  /** The power that a heavy hat falls with, or 0 for one that falls exponentially. */
  power: f64;
  cells: f64;
  dimension: i32;
  guide: u32;
  centre: u32;
  /** Rows (a, b) of the domain a · x ≤ b. */
  walls: u32;
  wallCount: i32;
  /** 1 if every piece is a cone about the centre, whose apex then needs no weight. Otherwise 0. */
  firstCorner: i32;
}

/** A piece is followed by its corners, the finite ones first. @shared */
@unmanaged
class PackedSimplex {
  /** The uniforms that choose it. */
  from: f64;
  to: f64;
  logHeight: f64;
  finite: i64;
}

/** @shared */
@unmanaged
class SimplexCorner {
  scale: f64;
  /** Its coordinates, less those of the centre if it is finite. */
  position: u32;
}

const CORNER_BYTES: usize = 16;
/** Rounding may put a logarithm this far above a hat that touches it. */
const SLACK = 1e-6;
const RELATIVE_SLACK = 1e-13;

/** @inline */
function cornerOf(piece: PackedSimplex, index: i32): SimplexCorner {
  return changetype<SimplexCorner>(changetype<usize>(piece) + offsetof<PackedSimplex>() + usize(index) * CORNER_BYTES);
}

/** Turns the logarithms of uniforms at `weights` into the corners' weights, and returns the log of the hat there. @inline */
function weighCorners(piece: PackedSimplex, weights: usize, dimension: i32, power: f64, gamma: f64): f64 {
  const finite = i32(piece.finite);
  let fall = 0.0;
  for (let i = finite; i <= dimension; i++) {
    fall -= getDouble(weights, i);
    setDouble(weights, i, -getDouble(weights, i) * cornerOf(piece, i).scale);
  }
  if (finite == 1) {
    setDouble(weights, 0, 1);
    if (power == 0) return piece.logHeight - fall;
    for (let i = 1; i <= dimension; i++) setDouble(weights, i, getDouble(weights, i) / gamma);
    return piece.logHeight - power * Math.log(1 + fall / gamma);
  }
  let plain = 0.0;
  let scaled = 0.0;
  for (let i = 0; i < finite; i++) {
    plain += getDouble(weights, i);
    scaled += getDouble(weights, i) * cornerOf(piece, i).scale;
  }
  const inverse = 1 / scaled;
  for (let i = 0; i < finite; i++) setDouble(weights, i, getDouble(weights, i) * cornerOf(piece, i).scale * inverse);
  return piece.logHeight - fall - f64(finite) * Math.log(plain * inverse);
}

function isInside(walls: usize, count: i32, point: usize, dimension: i32): bool {
  for (let wall = 0; wall < count; wall++, walls += bytesOf(dimension + 1)) {
    let sum = 0.0;
    for (let j = 0; j < dimension; j++) sum += getDouble(walls, j) * load<f64>(rowAt(point, j));
    if (!(sum <= getDouble(walls, dimension))) return false;
  }
  return true;
}

/**
 * Makes `count` candidates, and returns how many are in the domain. Those get a row of `points` for each coordinate,
 * and the logarithms of the hat and of a level under it. `scratch` has room for dimension + 2 doubles a candidate.
 */
export function proposeInSimplices(
  stream: usize,
  table: usize,
  scratch: usize,
  points: usize,
  hats: usize,
  levels: usize,
  count: i32,
): i32 {
  const hat = changetype<SimplexHeader>(table);
  const dimension = hat.dimension;
  const power = hat.power;
  const firstCorner = hat.firstCorner;
  // A candidate has one uniform for its piece and its test, then one for each corner.
  const stride = dimension + 2 - firstCorner;
  const pieceBytes = offsetof<PackedSimplex>() + usize(dimension + 1) * CORNER_BYTES;
  if (power == 0) fillUniforms(stream, scratch, stride * count);
  else {
    for (let i = 0; i < count; i++) {
      fillUniforms(stream, scratch + bytesOf(stride * i), stride);
      setDouble(hats, i, nextGamma(changetype<Stream>(stream), power - f64(dimension)));
    }
  }
  for (let i = 0; i < count; i++) {
    const u = getDouble(scratch, stride * i);
    let at = table + usize(getInt(table + hat.guide, cellOf(u * hat.cells)));
    while (changetype<PackedSimplex>(at).to < u) at += pieceBytes;
    const piece = changetype<PackedSimplex>(at);
    setDouble(scratch, stride * i, (u - piece.from) / (piece.to - piece.from));
    setInt(levels, 2 * i, i32(at));
  }
  for (let at = scratch; at < scratch + bytesOf(stride * count); at += VECTOR_BYTES) {
    v128.store(at, logInRange(v128.load(at)));
  }

  let kept = 0;
  for (let i = 0; i < count; i++) {
    // Until a candidate has its hat and its level, their places hold its gamma and its piece.
    const piece = changetype<PackedSimplex>(usize(getInt(levels, 2 * i)));
    const test = getDouble(scratch, stride * i);
    const weights = scratch + bytesOf(stride * i + 1 - firstCorner);
    const height = weighCorners(piece, weights, dimension, power, getDouble(hats, i));
    setDouble(hats, kept, height);
    setDouble(levels, kept, height + test);

    const point = points + bytesOf(kept);
    for (let pair: usize = 0, row = point; pair < bytesOf(dimension); pair += VECTOR_BYTES, row += 2 * ROW_BYTES) {
      let sum = splat(0);
      for (let k = firstCorner; k <= dimension; k++) {
        sum = mulAdd(splat(getDouble(weights, k)), v128.load(table + cornerOf(piece, k).position + pair), sum);
      }
      sum = f64x2.add(sum, v128.load(table + hat.centre + pair));
      store<f64>(row, f64x2.extract_lane(sum, 0));
      store<f64>(row + ROW_BYTES, f64x2.extract_lane(sum, 1));
    }
    kept += i32(hat.wallCount == 0 || isInside(table + hat.walls, hat.wallCount, point, dimension));
  }
  return kept;
}

/**
 * Writes the points whose level is under the log-density, and returns how many. If the density of candidate i is above
 * the hat or not a number, it returns −1 − i.
 */
export function keepAcceptedPoints(
  points: usize,
  hats: usize,
  levels: usize,
  logs: usize,
  out: usize,
  dimension: i32,
  count: i32,
): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const value = getDouble(logs, i);
    const hat = getDouble(hats, i);
    if (!(value <= hat + SLACK + RELATIVE_SLACK * abs(hat))) return -1 - i;
    // Storing every point spares a branch that cannot be predicted.
    for (let j = 0; j < dimension; j++) setDouble(out, kept * dimension + j, getDouble(rowAt(points, j), i));
    kept += i32(getDouble(levels, i) < value);
  }
  return kept;
}
