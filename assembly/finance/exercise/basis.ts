// The regression of one date: value at the next date ≈ continuation value + gains of a hedge (Potters, Bouchaud and
// Sestovic 2001). Both are polynomials in the state, with their own coefficients in each cell of the first state (Bouchard
// and Warin 2012), so the cost of a path does not grow with the number of cells.
//
// With x the first state, x̄ the same clamped to the fitted range, s the first shock and z the first normal, the core
// regressors are 1, x, x̄ (2x − x̄) for the value, and s, s x̄, z² − 1 for the hedge. Beyond the fitted range the value goes
// on along its tangent, and the hedge stays as it is. Kernels work the core out in registers, and the rest in rows.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { affineBlock, multiplyBlock } from "../../numerics/blocks";
import { add, constant, mul, splat, sub } from "../../numerics/simd";

/** A block of paths on one date. The addresses of its states, its shocks and its normals follow it. @shared */
@unmanaged
export class ExerciseScene {
  /** The regression is in the money of its own date, so that it holds whatever the rates have been. */
  deflator: usize;
  /** These three may be absent. */
  payment: usize;
  flow: usize;
  live: usize;
  count: i32;
  states: i32;
  /** At least one of each: a row of zeros, where there is no hedge. */
  shocks: i32;
  normals: i32;
}

/**
 * The rule of one date. It is followed by a byte for each bucket, with its cell; by the range of each other state;
 * and by the coefficients of each cell. @shared
 */
@unmanaged
export class ExerciseRule {
  /** The first state's range, and its median. x is measured from that. */
  lowest: f64;
  centre: f64;
  highest: f64;
  /** The buckets are nearly even in log(1 + |x| / spread), which gives heavy tails their share and needs no search. */
  spreadBelow: f64;
  spreadAbove: f64;
  /** 1 for the holder, −1 for the issuer. The right is used where sign · payment > sign · continuation, clamped to these. */
  sign: f64;
  floor: f64;
  ceiling: f64;
  cells: i32;
  /** Coefficients in each cell. */
  size: i32;
}

/** A state after the first. It is clamped, since a cubic is wild beyond its data. @shared */
@unmanaged
class ExerciseStateRange {
  lowest: f64;
  highest: f64;
  /** 1 if the regression is on its square root. */
  rooted: f64;
  /** Taken off last. */
  centre: f64;
}

/** @shared */
const STATE_BUCKETS = 256;
// From 32 to 512, three bits of a double's exponent and five of its fraction count from 128 to 255: a logarithm for free.
// Their complement counts down from 127, for the other side of the centre.
const FIRST_OCTAVE = 32.0;
const OCTAVES = memory.data<f64>([FIRST_OCTAVE, 511]);
const BUCKET_SHIFT = 47;
export const CORE_TERMS = 6;
/** The other states on which the delta hedge depends. */
const HEDGE_STATES = 2;

/** The rows of a kernel's workspace. The further regressors come last: the value's, and then the hedge's. @shared */
export const enum ExerciseWork {
  /** What a rule gives, in today's money. */
  Continuation,
  /** A mask, with all of a lane's bits set where the right is used. */
  Exercised,
  Cells,
  Clamped,
  FurtherValue,
  FurtherHedge,
  Further,
}

/** @inline */
export function inputOf(scene: ExerciseScene, index: i32): usize {
  return usize(getInt(changetype<usize>(scene) + offsetof<ExerciseScene>(), index));
}

function rangeAt(rule: ExerciseRule, other: i32): usize {
  return changetype<usize>(rule) + offsetof<ExerciseRule>() + STATE_BUCKETS + other * offsetof<ExerciseStateRange>();
}

export function coefficientsOf(rule: ExerciseRule, scene: ExerciseScene): usize {
  return rangeAt(rule, scene.states - 1);
}

export function furtherValueTerms(scene: ExerciseScene): i32 {
  const others = scene.states - 1;
  return others == 0 ? 0 : 2 + 2 * others + (others * (others + 1)) / 2;
}

export function furtherHedgeTerms(scene: ExerciseScene): i32 {
  return scene.shocks * (2 + min(scene.states - 1, HEDGE_STATES)) + (scene.normals * (scene.normals + 1)) / 2 - 3;
}

export function regressorCount(scene: usize): i32 {
  const own = changetype<ExerciseScene>(scene);
  return CORE_TERMS + furtherValueTerms(own) + furtherHedgeTerms(own);
}

/** Fills the rows of x̄ and of the cells, with each lane's bucket for now. */
function findBuckets(scene: ExerciseScene, rule: ExerciseRule, work: usize): void {
  const state = inputOf(scene, 0);
  const clamped = rowAt(work, ExerciseWork.Clamped);
  const lowest = splat(rule.lowest);
  const centre = splat(rule.centre);
  const highest = splat(rule.highest);
  const below = splat(-FIRST_OCTAVE / rule.spreadBelow);
  const above = splat(FIRST_OCTAVE / rule.spreadAbove);
  const first = constant(OCTAVES, 0);
  const last = constant(OCTAVES, 1);
  for (let at: usize = 0, end = bytesOf(scene.count); at < end; at += VECTOR_BYTES) {
    const bounded = f64x2.pmin(f64x2.pmax(v128.load(state + at), lowest), highest);
    const x = sub(bounded, centre);
    const distance = f64x2.pmin(add(f64x2.pmax(mul(x, above), mul(x, below)), first), last);
    v128.store(clamped + at, x);
    const bucket = v128.xor(i64x2.shr_u(distance, BUCKET_SHIFT), f64x2.lt(bounded, centre));
    v128.store(work + at, bucket, ExerciseWork.Cells * ROW_BYTES);
  }
}

/** Adds the block's live lanes to `counts`, a word for each bucket. */
export function countBuckets(address: usize, rule: usize, work: usize, counts: usize): void {
  const scene = changetype<ExerciseScene>(address);
  findBuckets(scene, changetype<ExerciseRule>(rule), work);
  const live = scene.live;
  for (let lane = 0, count = scene.count; lane < count; lane++) {
    const bucket = load<u8>(work + bytesOf(lane), ExerciseWork.Cells * ROW_BYTES);
    if (!live || getDouble(live, lane) != 0) setInt(counts, bucket, getInt(counts, bucket) + 1);
  }
}

/** The cell of the lane at byte `at` of a row, after `design`. @inline */
export function cellAt(rule: ExerciseRule, work: usize, at: usize): usize {
  return load<u8>(
    changetype<usize>(rule) + load<u8>(work + at, ExerciseWork.Cells * ROW_BYTES),
    offsetof<ExerciseRule>(),
  );
}

/** Writes x · y to `out`, and returns the row after it. */
function product(x: usize, y: usize, out: usize, count: i32): usize {
  multiplyBlock(x, y, out, count);
  return out + ROW_BYTES;
}

function prepareState(state: usize, range: ExerciseStateRange, out: usize, count: i32): void {
  const lowest = splat(range.lowest);
  const centre = splat(range.centre);
  const highest = splat(range.highest);
  const rooted = range.rooted != 0;
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const clamped = f64x2.pmin(f64x2.pmax(v128.load(state + at), lowest), highest);
    v128.store(out + at, sub(rooted ? f64x2.sqrt(clamped) : clamped, centre));
  }
}

/** Fills the workspace's cells, x̄, and further regressors: the hedge's only if `hedged`. */
export function design(scene: ExerciseScene, rule: ExerciseRule, work: usize, hedged: bool): void {
  findBuckets(scene, rule, work);
  const count = scene.count;
  const others = scene.states - 1;
  const x = rowAt(work, ExerciseWork.Clamped);
  const y = rowAt(work, ExerciseWork.Further);
  let out = rowAt(y, others);
  for (let i = 0; i < others; i++) {
    prepareState(inputOf(scene, 1 + i), changetype<ExerciseStateRange>(rangeAt(rule, i)), rowAt(y, i), count);
    out = product(rowAt(y, i), x, out, count);
    for (let j = i; j >= 0; j--) out = product(rowAt(y, i), rowAt(y, j), out, count);
    if (i > 0) continue;
    const squared = out - ROW_BYTES;
    out = product(squared, y, product(squared, x, out, count), count);
  }
  if (!hedged) return;

  for (let i = 0; i < scene.shocks; i++) {
    const shock = inputOf(scene, scene.states + i);
    if (i > 0) {
      memory.copy(out, shock, bytesOf(count));
      out = product(shock, x, out + ROW_BYTES, count);
    }
    for (let j = 0; j < min(others, HEDGE_STATES); j++) out = product(shock, rowAt(y, j), out, count);
  }
  const first = scene.states + scene.shocks;
  for (let i = 1; i < scene.normals; i++) {
    for (let j = 0; j <= i; j++) out = product(inputOf(scene, first + i), inputOf(scene, first + j), out, count);
    affineBlock(out - ROW_BYTES, out - ROW_BYTES, count, 1, -1);
  }
}

/** Widens `range`, a lowest and a highest value, to hold the live lanes of `x` that are numbers. */
export function widenRange(x: usize, live: usize, count: i32, range: usize): void {
  let lows = v128.load64_splat(range);
  let highs = v128.load64_splat(range, DOUBLE_BYTES);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    let values = at + DOUBLE_BYTES < bytesOf(count) ? v128.load(x + at) : v128.load64_splat(x + at);
    // A mask of all ones is a NaN, which pmin and pmax pass over in their second operand.
    if (live) values = v128.or(values, f64x2.eq(v128.load(live + at), splat(0)));
    lows = f64x2.pmin(lows, values);
    highs = f64x2.pmax(highs, values);
  }
  store<f64>(range, min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1)));
  store<f64>(range, max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1)), DOUBLE_BYTES);
}
