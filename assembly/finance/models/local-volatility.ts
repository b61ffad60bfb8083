// Euler's steps of log(S / S(0)) under a local volatility.
import { bytesOf, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { ROUNDER, scaledExpBlock } from "../../numerics/exp";
import { add, constant, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "../../numerics/simd";

// A volatility such as 3 / √S has no bound near zero. These keep a ruined path a number: 1e-100 of today's price.
const WILDEST_VOLATILITY = 1000.0;
const LOWEST_LOG = -230.0;

/** Euler's step in the logarithm, into the row after `logs`. `volatilities` become the step's variances. */
export function localVolatilityStep(
  logs: usize,
  volatilities: usize,
  normals: usize,
  count: i32,
  carry: f64,
  rootDt: f64,
): void {
  const cap = splat(WILDEST_VOLATILITY);
  const floor = splat(LOWEST_LOG);
  const minusHalf = splat(-0.5);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    // pmin and pmax keep a NaN in their first operand.
    const deviation = mul(f64x2.pmin(f64x2.abs(v128.load(volatilities + at)), cap), splat(rootDt));
    const variance = mul(deviation, deviation);
    const move = mulAdd(deviation, v128.load(normals + at), mulAdd(variance, minusHalf, splat(carry)));
    v128.store(volatilities + at, variance);
    v128.store(logs + at, f64x2.pmax(add(v128.load(logs + at), move), floor), ROW_BYTES);
  }
}

/**
 * A smile is straight between its knots and level beyond them, so it has one piece more than it has knots. A piece is
 * found from the logarithm of the price, by a guide table (Chen and Asau 1974) of even cells. @shared
 */
@unmanaged
class SmileStep {
  carry: f64;
  rootDt: f64;
  /** What turns log(S / S(0)) into the coordinate of the knots. */
  offset: f64;
  /** The nearest whole number to coordinate · cellScale + cellShift is the cell. */
  cellScale: f64;
  cellShift: f64;
  /** The weight of the `later` pieces, which are mixed with the `earlier` ones. */
  share: f64;
  /** The rest are byte offsets in the surface's table. `guide` has the byte offset of each cell's first piece. */
  guide: i32;
  /** Each piece's upper end, at the same byte offset as the piece. The last is infinite. */
  ends: i32;
  /** Each piece's value at 0 and its slope. */
  earlier: i32;
  later: i32;
  pieces: i32;
  lastCell: i32;
}

const STEP_BYTES = offsetof<SmileStep>();
const LEVELS = memory.data(i32(ROW_BYTES), 16);

/** The step's pieces: in the table, or mixed into `scratch`. */
function piecesOf(step: SmileStep, table: usize, scratch: usize): usize {
  const earlier = table + step.earlier;
  if (step.share == 0) return earlier;
  const later = table + step.later;
  const share = splat(step.share);
  for (let at: usize = 0; at < VECTOR_BYTES * step.pieces; at += VECTOR_BYTES) {
    const from = v128.load(earlier + at);
    v128.store(scratch + at, mulAdd(sub(v128.load(later + at), from), share, from));
  }
  return scratch;
}

/** The byte offset of the piece that holds `coordinate`. Few cells hold a knot, so the loop seldom turns. @inline */
function pieceAt(guide: usize, ends: usize, cell: i32, coordinate: f64): usize {
  let piece = usize(getInt(guide, cell));
  while (coordinate > load<f64>(ends + piece)) piece += VECTOR_BYTES;
  return piece;
}

/** Each lane's cell, in its low 32 bits. pmax keeps its first operand against a NaN, so a spare lane is harmless. @inline */
function cellsOf(coordinates: v128, scale: v128, shift: v128, last: v128): v128 {
  return add(f64x2.pmin(f64x2.pmax(splat(0), mulAdd(coordinates, scale, shift)), last), constant(ROUNDER, 0));
}

function smileStep(
  step: SmileStep,
  table: usize,
  pieces: usize,
  points: usize,
  normals: usize,
  logs: usize,
  variances: usize,
  bytes: usize,
): void {
  const guide = table + step.guide;
  const ends = table + step.ends;
  const offset = splat(step.offset);
  const scale = splat(step.cellScale);
  const shift = splat(step.cellShift);
  const last = splat(f64(step.lastCell));
  const rootDt = splat(step.rootDt);
  const carry = splat(step.carry);
  const minusHalf = splat(-0.5);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const x = v128.load(logs + at);
    const coordinates = add(x, offset);
    const cells = cellsOf(coordinates, scale, shift, last);
    const first = v128.load(
      pieces + pieceAt(guide, ends, i32x4.extract_lane(cells, 0), f64x2.extract_lane(coordinates, 0)),
    );
    const second = v128.load(
      pieces + pieceAt(guide, ends, i32x4.extract_lane(cells, 2), f64x2.extract_lane(coordinates, 1)),
    );
    const point = points == 0 ? coordinates : v128.load(points + at);
    const deviation = mul(mulAdd(secondLanes(first, second), point, firstLanes(first, second)), rootDt);
    const variance = mul(deviation, deviation);
    v128.store(variances + at, variance);
    v128.store(
      logs + at,
      add(x, mulAdd(deviation, v128.load(normals + at), mulAdd(variance, minusHalf, carry))),
      ROW_BYTES,
    );
  }
}

/**
 * Takes `steps` steps from the row `logs`. Pieces are straight in the price if `spot` is given, and in the knots'
 * coordinate if it is 0. Each step's variances go `varianceStride` bytes after the last's. `scratch` holds one smile.
 */
export function smilePaths(
  stepTable: usize,
  steps: i32,
  table: usize,
  scratch: usize,
  spot: f64,
  normals: usize,
  logs: usize,
  variances: usize,
  varianceStride: u32,
  count: i32,
): void {
  for (; steps > 0; steps--, stepTable += STEP_BYTES) {
    const step = changetype<SmileStep>(stepTable);
    if (spot != 0) scaledExpBlock(logs, LEVELS, count, spot);
    const pieces = piecesOf(step, table, scratch);
    smileStep(step, table, pieces, spot != 0 ? LEVELS : 0, normals, logs, variances, bytesOf(count));
    normals += ROW_BYTES;
    logs += ROW_BYTES;
    variances += varianceStride;
  }
}
