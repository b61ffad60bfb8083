// Andersen's (2008) quadratic-exponential step of the variance, with his martingale correction.
//
// The next variance has mean m and variance s². Where ψ = s² / m² ≤ 1.5 it is (√q + √a · z)², with q = √(m² − s²/2) and
// a = m − q: the paper's a · (b + z)² with fewer divisions. Elsewhere it is 0 with chance p, or else exponential.
//
// The asset's logarithm moves by A · (v′ − m) less the logarithm of that term's mean exponential, and by an independent
// normal. Measuring v′ from m cancels the paper's terms in 1 / ξ by algebra, so that a small ξ loses no digits.
import { listLanes, MASK_BYTES } from "../../kernel/lanes";
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { logBlock } from "../../numerics/blocks";
import { quickScaledTails } from "../../numerics/normal-cdf";
import { add, choose, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** The numbers of one step. @shared */
export const enum HestonStep {
  /** m = Decay · v + MeanBase. */
  Decay,
  MeanBase,
  /** s² / 2 = SpreadSlope · v + SpreadBase. */
  SpreadSlope,
  SpreadBase,
  /** A. */
  Leverage,
  /** The independent normal has variance OwnSlope · (v + v′) + OwnBase, or 0 if that is more. */
  OwnSlope,
  OwnBase,
  Carry,
  Rho,
  /** √(1 − ρ²). */
  RhoComplement,
  Length,
}

// The rows of scratch memory. The quadratic step keeps q and a in the rows that the exponential one packs its lanes into.
const SHIFTS: usize = 0;
const SCORES: usize = 1 * ROW_BYTES;
const LISTED: usize = 2 * ROW_BYTES;
const MEANS: usize = 3 * ROW_BYTES;
const TAILS: usize = 4 * ROW_BYTES;
const SCALES: usize = 5 * ROW_BYTES;

const ONE = memory.data<f64>([1]);
const MINUS_HALF = memory.data<f64>([-0.5]);
/** ψ = 1.5, in terms of s² / 2. */
const HALF_SWITCH = memory.data<f64>([0.75]);
/** Where ψ > 1.5, p > 0.2, so any normal below this gives a variance of 0. */
const SURELY_ZERO = memory.data<f64>([-0.85]);
const TINY = memory.data<f64>([1e-300]);
/** (log(1 − x) + x) / 2x², in powers of x. Up to the limit, the terms left out move the logarithm by under 1e-14. */
const SERIES = memory.data<f64>([-1.0 / 4, -1.0 / 6, -1.0 / 8, -1.0 / 10, -1.0 / 12, -1.0 / 14, -1.0 / 16, -1.0 / 18]);
const SERIES_LIMIT = 0.05;
/** P(Z > z) is at least (a − b z)⁴, for these a and b, from z = −0.85 to a / b. */
const TAIL_FLOOR = memory.data<f64>([0.775, 0.199]);

/** @inline */
function meanOf(step: usize, v: v128): v128 {
  return mulAdd(v, constant(step, HestonStep.Decay), constant(step, HestonStep.MeanBase));
}

/** s² / 2. @inline */
function spreadOf(step: usize, v: v128): v128 {
  return mulAdd(v, constant(step, HestonStep.SpreadSlope), constant(step, HestonStep.SpreadBase));
}

/** The variance's normal, from a step's two. @inline */
function scoreOf(step: usize, normals: usize): v128 {
  const own = mul(v128.load(normals, ROW_BYTES), constant(step, HestonStep.RhoComplement));
  return mulAdd(v128.load(normals), constant(step, HestonStep.Rho), own);
}

/** @inline */
function linear(first: i32, x: v128): v128 {
  return mulAdd(constant(SERIES, first + 1), x, constant(SERIES, first));
}

/** (log(1 − x) + x) / 2, for |x| < SERIES_LIMIT. @inline */
function halfLogRest(x: v128): v128 {
  const x2 = mul(x, x);
  const low = mulAdd(linear(2, x), x2, linear(0, x));
  const high = mulAdd(linear(6, x), x2, linear(4, x));
  return mul(mulAdd(high, mul(x2, x2), low), x2);
}

/** Works out z, q and a as if every lane were quadratic. Returns the mask of those that are not. @inline */
function prepareQuadratic(
  step: usize,
  normals: usize,
  variances: usize,
  scratch: usize,
  bytes: usize,
  bySubtraction: bool,
): u64 {
  let mask: u64 = 0;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const v = v128.load(variances + at);
    const m = meanOf(step, v);
    const spread = spreadOf(step, v);
    const m2 = mul(m, m);
    mask |= u64(i64x2.bitmask(f64x2.gt(spread, mul(m2, constant(HALF_SWITCH, 0))))) << u64(at / DOUBLE_BYTES);
    const q = f64x2.sqrt(sub(m2, spread));
    v128.store(scratch + at, q, MEANS);
    v128.store(scratch + at, bySubtraction ? sub(m, q) : div(spread, add(add(m, constant(TINY, 0)), q)), SCALES);
    v128.store(scratch + at, scoreOf(step, normals + at), SCORES);
  }
  return mask;
}

/**
 * Steps every lane as a quadratic one. The series hides behind the wait for the divider; without it, each tilt 2Aa is
 * left in TAILS. This is a pass of its own, as two roots and a division in a chain are too long to overlap. @inline
 */
function stepQuadratic(step: usize, variances: usize, scratch: usize, bytes: usize, bySeries: bool): void {
  const leverage = constant(step, HestonStep.Leverage);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const q = v128.load(scratch + at, MEANS);
    const a = v128.load(scratch + at, SCALES);
    const z = v128.load(scratch + at, SCORES);
    const root = f64x2.sqrt(mul(q, a));
    const rise = mul(mulAdd(a, z, add(root, root)), z);
    v128.store(variances + at, f64x2.abs(add(q, rise)), ROW_BYTES);
    const tilt = mul(add(a, a), leverage);
    const correction = div(mul(q, tilt), sub(constant(ONE, 0), tilt));
    const shift = mul(sub(sub(rise, a), correction), leverage);
    v128.store(scratch + at, bySeries ? add(halfLogRest(tilt), shift) : shift, SHIFTS);
    if (!bySeries) v128.store(scratch + at, tilt, TAILS);
  }
}

/** Adds (log(1 − x) + x) / 2 to each shift, for tilts x too large for the series. */
function correctByLogarithm(scratch: usize, bytes: usize): void {
  const logs = scratch + MEANS;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    v128.store(logs + at, sub(constant(ONE, 0), v128.load(scratch + at, TAILS)));
  }
  logBlock(logs, logs, i32(bytes / DOUBLE_BYTES));
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const rest = mul(add(v128.load(logs + at), v128.load(scratch + at, TAILS)), constant(MINUS_HALF, 0));
    v128.store(scratch + at, sub(v128.load(scratch + at, SHIFTS), rest), SHIFTS);
  }
}

/** log E[exp(A v′)] = log(1 + x) for an exponential lane, where `second` is s²/2 + m²/2. This is x. @inline */
function growthOf(leverage: v128, m: v128, second: v128): v128 {
  return div(mul(leverage, mul(m, m)), sub(m, mul(leverage, second)));
}

/** −log(1 + x), for |x| < SERIES_LIMIT. @inline */
function minusLogOfOnePlus(x: v128): v128 {
  const minus = f64x2.neg(x);
  const half = halfLogRest(minus);
  return sub(minus, add(half, half));
}

/**
 * Where most lanes are exponential, most of those end at 0. This ends them all there, and returns the mask of those for
 * which a cheap bound on the normal's tail cannot show that to be right.
 */
function stepToZero(step: usize, variances: usize, scratch: usize, bytes: usize): u64 {
  const leverage = constant(step, HestonStep.Leverage);
  let mask: u64 = 0;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const v = v128.load(variances + at);
    const mean = meanOf(step, v);
    const spread = spreadOf(step, v);
    const m2 = mul(mean, mean);
    const exponential = f64x2.gt(spread, mul(m2, constant(HALF_SWITCH, 0)));
    const second = sub(spread, mul(m2, constant(MINUS_HALF, 0)));
    const z = f64x2.pmax(v128.load(scratch + at, SCORES), constant(SURELY_ZERO, 0));
    const root = f64x2.pmax(sub(constant(TAIL_FLOOR, 0), mul(z, constant(TAIL_FLOOR, 1))), splat(0));
    // 1 − p is m² over `second`, and the variance is 0 if the tail is more than that.
    const doubtful = f64x2.gt(m2, mul(mul(mul(root, root), mul(root, root)), second));
    mask |= u64(i64x2.bitmask(v128.and(exponential, doubtful))) << u64(at / DOUBLE_BYTES);
    v128.store(scratch + at, growthOf(leverage, add(mean, constant(TINY, 0)), second), MEANS);
    v128.store(scratch + at, exponential, SCALES);
  }
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const exponential = v128.load(scratch + at, SCALES);
    const shift = minusLogOfOnePlus(v128.load(scratch + at, MEANS));
    v128.store(variances + at, v128.andnot(v128.load(variances + at, ROW_BYTES), exponential), ROW_BYTES);
    v128.store(scratch + at, choose(exponential, shift, v128.load(scratch + at, SHIFTS)), SHIFTS);
  }
  return mask;
}

/** Does the listed lanes again, packed side by side. */
function stepExponential(step: usize, variances: usize, scratch: usize, listed: i32, bySeries: bool): void {
  const list = scratch + LISTED;
  const tails = scratch + TAILS;
  const scores = scratch + SCORES;
  const scales = scratch + SCALES;
  const growths = scratch + MEANS;
  // The list rises, so packing the scores in place overwrites none that is still needed.
  for (let i = 0; i < listed; i++) {
    setDouble(scores, i, load<f64>(scores + getInt(list, i)));
    setDouble(scales, i, load<f64>(variances + getInt(list, i)));
  }
  // The paper's log((1 − p) / (1 − U)), for U = Φ(z), is z²/2 plus the logarithm of a rational function: no exp is needed.
  for (let at: usize = 0; at < bytesOf(listed); at += VECTOR_BYTES) {
    const z = f64x2.pmax(v128.load(scores + at), constant(SURELY_ZERO, 0));
    v128.store(tails + at, quickScaledTails(z));
    v128.store(scores + at, mul(mul(z, z), constant(MINUS_HALF, 0)));
  }
  const leverage = constant(step, HestonStep.Leverage);
  for (let at: usize = 0; at < bytesOf(listed); at += VECTOR_BYTES) {
    const v = v128.load(scales + at);
    const m = add(meanOf(step, v), constant(TINY, 0));
    const second = sub(spreadOf(step, v), mul(mul(m, m), constant(MINUS_HALF, 0)));
    // The exponential's mean, 1 / β. Then 1 − p is m over it.
    const scale = div(second, m);
    v128.store(scales + at, scale);
    v128.store(tails + at, div(m, mul(scale, v128.load(tails + at))));
    const growth = growthOf(leverage, m, second);
    v128.store(growths + at, bySeries ? f64x2.neg(minusLogOfOnePlus(growth)) : add(growth, constant(ONE, 0)));
  }
  logBlock(tails, tails, listed);
  if (!bySeries) logBlock(growths, growths, listed);
  for (let at: usize = 0; at < bytesOf(listed); at += VECTOR_BYTES) {
    const next = mul(v128.load(scales + at), f64x2.pmax(sub(v128.load(tails + at), v128.load(scores + at)), splat(0)));
    v128.store(tails + at, next);
    v128.store(growths + at, sub(mul(leverage, next), v128.load(growths + at)));
  }
  for (let i = 0; i < listed; i++) {
    const at = getInt(list, i);
    store<f64>(variances + at, getDouble(tails, i), ROW_BYTES);
    store<f64>(scratch + at, getDouble(growths, i), SHIFTS);
  }
}

/** Writes the next row of `variances`, and each lane's term in A to SHIFTS. */
function stepVariance(step: usize, normals: usize, variances: usize, scratch: usize, bytes: usize): void {
  const leverage = getDouble(step, HestonStep.Leverage);
  const slope = getDouble(step, HestonStep.SpreadSlope);
  // Taking a = m − q spares a division, and its rounding moves the logarithm by about 1e-16 · |A| · √(m³ / slope).
  const bySubtraction = 1 + leverage * leverage < 1e4 * slope;
  // s² / 2m is at most the ratio of the two's slopes. Then a is at most 2/3 of that, and an exponential lane's m 4/3.
  const reach = (abs(leverage) * slope) / getDouble(step, HestonStep.Decay);
  const smallTilts = (4.0 / 3) * reach < SERIES_LIMIT;
  const smallGrowths = (4.0 / 3) * reach < SERIES_LIMIT * (1 - (5.0 / 3) * reach);
  let listed = 0;
  for (let first: usize = 0; first < bytes; first += MASK_BYTES) {
    const span = min(MASK_BYTES, bytes - first);
    let mask = bySubtraction
      ? prepareQuadratic(step, normals + first, variances + first, scratch + first, span, true)
      : prepareQuadratic(step, normals + first, variances + first, scratch + first, span, false);
    if (smallTilts) {
      stepQuadratic(step, variances + first, scratch + first, span, true);
    } else {
      stepQuadratic(step, variances + first, scratch + first, span, false);
      correctByLogarithm(scratch + first, span);
    }
    // Either way gives a lane the same bits, so its neighbours only decide which is quicker.
    if (smallGrowths && popcnt(mask) > 20) mask = stepToZero(step, variances + first, scratch + first, span);
    listed = listLanes(mask, first, scratch + LISTED, listed);
  }
  if (listed > 0) stepExponential(step, variances, scratch, listed, smallGrowths);
}

function stepAsset(step: usize, normals: usize, variances: usize, logs: usize, shifts: usize, bytes: u32): void {
  const slope = constant(step, HestonStep.OwnSlope);
  const base = constant(step, HestonStep.OwnBase);
  const carry = constant(step, HestonStep.Carry);
  const rho = constant(step, HestonStep.Rho);
  const complement = constant(step, HestonStep.RhoComplement);
  const minusHalf = constant(MINUS_HALF, 0);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const z = sub(mul(v128.load(normals + at), complement), mul(v128.load(normals + at, ROW_BYTES), rho));
    const ends = add(v128.load(variances + at), v128.load(variances + at, ROW_BYTES));
    const own = f64x2.pmax(mulAdd(ends, slope, base), splat(0));
    const known = add(mulAdd(own, minusHalf, carry), add(v128.load(logs + at), v128.load(shifts + at)));
    v128.store(logs + at, mulAdd(f64x2.sqrt(own), z, known), ROW_BYTES);
  }
}

/**
 * Fills the matrices `logs` and `variances`. Each step has two rows of `normals`, which are rotated so that the first
 * is the asset's own Brownian motion. `scratch` has six rows.
 */
export function hestonPaths(
  table: usize,
  steps: i32,
  normals: usize,
  logs: usize,
  variances: usize,
  scratch: usize,
  count: i32,
  v0: f64,
): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    v128.store(logs + at, splat(0));
    v128.store(variances + at, splat(v0));
  }
  for (; steps > 0; steps--, table += bytesOf(HestonStep.Length)) {
    stepVariance(table, normals, variances, scratch, bytes);
    stepAsset(table, normals, variances, logs, scratch + SHIFTS, bytes);
    normals += 2 * ROW_BYTES;
    variances += ROW_BYTES;
    logs += ROW_BYTES;
  }
}
