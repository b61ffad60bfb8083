// Euler's steps of log(S / S(0)) under a local volatility.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { ROUNDER } from "../../numerics/exp";
import { add, constant, cubic, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "../../numerics/simd";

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
  /** The price at each cell's middle, where pieces are straight in the price. */
  levels: i32;
  /** Each piece's upper end, at the same byte offset as the piece: as a coordinate, and on the piece's own scale. */
  ends: i32;
  /** Each piece's value at 0 and its slope. */
  earlier: i32;
  later: i32;
  pieces: i32;
  lastCell: i32;
  /** 1 if some cell holds two knots, and otherwise 0. */
  crowded: i32;
}

const STEP_BYTES = offsetof<SmileStep>();
/** Each path's cell, in the low half of a double. */
const CELLS = memory.data(i32(ROW_BYTES), 16);
/** Where each path is on its piece's scale. */
const POINTS = memory.data(i32(ROW_BYTES), 16);
const LANE_GUIDE = memory.data(i32(ROW_BYTES), 16);
const EXP_SERIES = memory.data<f64>([1, 1.0 / 2, 1.0 / 6, 1.0 / 24]);

/** A piece and the next as one formula, intercept + slope · x + bend · max(x − knot, 0), which needs no branch. */
@unmanaged
class Hinge {
  intercept: f64;
  slope: f64;
  knot: f64;
  bend: f64;
}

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

/** The byte offset of the piece that holds `coordinate`. @inline */
function pieceAt(guide: usize, ends: usize, cell: i32, coordinate: f64): usize {
  let piece = usize(getInt(guide, cell));
  while (coordinate > load<f64>(ends + piece)) piece += VECTOR_BYTES;
  return piece;
}

/** Each lane's cell, in its low 32 bits. pmax keeps its first operand against a NaN, so a spare lane is harmless. @inline */
function cellsOf(coordinates: v128, scale: v128, shift: v128, last: v128): v128 {
  return add(f64x2.pmin(f64x2.pmax(splat(0), mulAdd(coordinates, scale, shift)), last), constant(ROUNDER, 0));
}

/** Writes a `Hinge` for each piece, so at twice the piece's byte offset. */
function writeHinges(step: SmileStep, table: usize, pieces: usize, hinges: usize): void {
  const end = VECTOR_BYTES * step.pieces;
  for (let at: usize = 0; at < end; at += VECTOR_BYTES) {
    const hinge = changetype<Hinge>(hinges + 2 * at);
    v128.store(hinges + 2 * at, v128.load(pieces + at));
    hinge.knot = load<f64>(table + step.ends + at, DOUBLE_BYTES);
    hinge.bend = at + VECTOR_BYTES < end ? load<f64>(pieces + at, VECTOR_BYTES + DOUBLE_BYTES) - hinge.slope : 0;
  }
}

/** Fills CELLS, and POINTS with the coordinates. */
function locate(step: SmileStep, logs: usize, bytes: usize): void {
  const offset = splat(step.offset);
  const scale = splat(step.cellScale);
  const shift = splat(step.cellShift);
  const last = splat(f64(step.lastCell));
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const coordinates = add(v128.load(logs + at), offset);
    v128.store(at, coordinates, POINTS);
    v128.store(at, cellsOf(coordinates, scale, shift, last), CELLS);
  }
}

/**
 * Fills CELLS, and POINTS with the prices. A cell is so narrow that four terms of exp's series lead from its middle to
 * any price in it, at a third of the cost of exp. Beyond the outer cells, where the smile is level, the price stops.
 */
function locatePrices(step: SmileStep, levels: usize, logs: usize, bytes: usize): void {
  const scale = splat(step.cellScale);
  const width = splat(1 / step.cellScale);
  const shift = splat(step.offset * step.cellScale + step.cellShift);
  const last = splat(f64(step.lastCell));
  const rounder = constant(ROUNDER, 0);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const place = f64x2.pmin(f64x2.pmax(splat(0), mulAdd(v128.load(logs + at), scale, shift)), last);
    const cells = add(place, rounder);
    v128.store(at, cells, CELLS);
    v128.store(at, mul(sub(place, sub(cells, rounder)), width), POINTS);
  }
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const x = v128.load(at, POINTS);
    const first = v128.load64_zero(levels + bytesOf(load<i32>(at, CELLS)));
    const level = v128.load64_lane(levels + bytesOf(load<i32>(at, CELLS + DOUBLE_BYTES)), first, 1);
    v128.store(at, mulAdd(cubic(EXP_SERIES, 0, x, mul(x, x)), mul(x, level), level), POINTS);
  }
}

/** Where knots crowd, each path searches for its piece, and is then a cell of its own in LANE_GUIDE. */
function searchPieces(step: SmileStep, table: usize, logs: usize, count: i32): void {
  for (let lane = 0; lane < count + (count & 1); lane++) {
    const cell = load<i32>(bytesOf(lane), CELLS);
    setInt(
      LANE_GUIDE,
      lane,
      i32(pieceAt(table + step.guide, table + step.ends, cell, getDouble(logs, lane) + step.offset)),
    );
    store<i32>(bytesOf(lane), lane, CELLS);
  }
}

function hingeStep(
  step: SmileStep,
  guide: usize,
  hinges: usize,
  normals: usize,
  logs: usize,
  variances: usize,
  bytes: usize,
): void {
  const rootDt = splat(step.rootDt);
  const carry = splat(step.carry);
  const minusHalf = splat(-0.5);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const first = hinges + 2 * usize(getInt(guide, load<i32>(at, CELLS)));
    const second = hinges + 2 * usize(getInt(guide, load<i32>(at, CELLS + DOUBLE_BYTES)));
    const firstLine = v128.load(first);
    const secondLine = v128.load(second);
    const firstBend = v128.load(first, offsetof<Hinge>("knot"));
    const secondBend = v128.load(second, offsetof<Hinge>("knot"));
    const point = v128.load(at, POINTS);
    const straight = mulAdd(secondLanes(firstLine, secondLine), point, firstLanes(firstLine, secondLine));
    const beyond = f64x2.pmax(sub(point, firstLanes(firstBend, secondBend)), splat(0));
    const deviation = mul(mulAdd(secondLanes(firstBend, secondBend), beyond, straight), rootDt);
    const variance = mul(deviation, deviation);
    const move = mulAdd(deviation, v128.load(normals + at), mulAdd(variance, minusHalf, carry));
    v128.store(variances + at, variance);
    v128.store(logs + at, add(v128.load(logs + at), move), ROW_BYTES);
  }
}

/**
 * Takes `steps` steps from the row `logs`. Pieces are straight in the price if `spot` is given, and in the knots'
 * coordinate if it is 0. Each step's variances go `varianceStride` bytes after the last's. `scratch` holds three smiles.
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
  const bytes = bytesOf(count);
  // The smile whose hinges are in `scratch`, if it is one of the table's own.
  let written = -1;
  for (; steps > 0; steps--, stepTable += STEP_BYTES) {
    const step = changetype<SmileStep>(stepTable);
    const hinges = scratch + VECTOR_BYTES * step.pieces;
    if (step.share != 0 || step.earlier != written) writeHinges(step, table, piecesOf(step, table, scratch), hinges);
    written = step.share == 0 ? step.earlier : -1;
    if (spot == 0) locate(step, logs, bytes);
    else locatePrices(step, table + step.levels, logs, bytes);
    if (step.crowded) searchPieces(step, table, logs, count);
    hingeStep(step, step.crowded ? LANE_GUIDE : table + step.guide, hinges, normals, logs, variances, bytes);
    normals += ROW_BYTES;
    logs += ROW_BYTES;
    variances += varianceStride;
  }
}

/** What `readSmile` finds for each path. `Place` is a row of 32-bit byte offsets of pieces. @shared */
const enum SmileReading {
  Volatility,
  /** The volatility's derivative by the logarithm of the price. */
  Slope,
  /** Where on its piece the path is. */
  Point,
  Place,
  Length,
}

/** The byte offset of the piece that holds `point`: the first of its cell, or the next. @inline */
function placeOf(guide: usize, ends: usize, cell: i32, point: f64): u32 {
  const first = u32(getInt(guide, cell));
  return first + u32(point > load<f64>(ends + first, DOUBLE_BYTES)) * u32(VECTOR_BYTES);
}

/** Looks up one step's smile again, for the backward sweep. `out` has the rows of `SmileReading`. */
export function readSmile(
  stepAddress: usize,
  table: usize,
  scratch: usize,
  spot: f64,
  logs: usize,
  out: usize,
  count: i32,
): void {
  const step = changetype<SmileStep>(stepAddress);
  const bytes = bytesOf(count);
  if (spot == 0) locate(step, logs, bytes);
  else locatePrices(step, table + step.levels, logs, bytes);
  if (step.crowded) searchPieces(step, table, logs, count);
  const pieces = piecesOf(step, table, scratch);
  const guide = step.crowded ? LANE_GUIDE : table + step.guide;
  const ends = table + step.ends;
  const places = out + SmileReading.Place * ROW_BYTES;
  const inPrices = spot != 0;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const firstPlace = placeOf(guide, ends, load<i32>(at, CELLS), load<f64>(at, POINTS));
    const secondPlace = placeOf(guide, ends, load<i32>(at, CELLS + DOUBLE_BYTES), load<f64>(at, POINTS + DOUBLE_BYTES));
    store<u32>(places + (at >> 1), firstPlace);
    store<u32>(places + (at >> 1), secondPlace, sizeof<u32>());
    const first = v128.load(pieces + firstPlace);
    const second = v128.load(pieces + secondPlace);
    const point = v128.load(at, POINTS);
    const rise = mul(secondLanes(first, second), point);
    v128.store(out + at, add(firstLanes(first, second), rise), SmileReading.Volatility * ROW_BYTES);
    v128.store(out + at, inPrices ? rise : secondLanes(first, second), SmileReading.Slope * ROW_BYTES);
    v128.store(out + at, point, SmileReading.Point * ROW_BYTES);
  }
}
