// Andersen's (2008) quadratic-exponential step of the variance, with his martingale correction.
//
// The next variance has mean m and variance s². Where ψ = s² / m² ≤ 1.5 it is (√q + √a · z)², with q = √(m² − s²/2) and
// a = m − q: the paper's a · (b + z)² with fewer divisions. Elsewhere it is 0 with chance p, or else exponential.
//
// The asset's logarithm moves by A · (v′ − m) less the logarithm of that term's mean exponential, and by an independent
// normal. Measuring v′ from m cancels the paper's terms in 1 / ξ by algebra, so that a small ξ loses no digits.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setDouble, setInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { logBlock } from "../../numerics/blocks";
import { scaledTails } from "../../numerics/normal-cdf";
import { add, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** The numbers of one step. @shared */
const enum HestonStep {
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

// The rows of scratch memory.
const SHIFTS: usize = 0;
const TILTS: usize = 1 * ROW_BYTES;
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

/** Treats every path as quadratic, and lists those that are not, without a branch. Returns how many it listed. */
function stepQuadratic(step: usize, normals: usize, variances: usize, scratch: usize, bytes: u32): i32 {
  const list = scratch + LISTED;
  let listed = 0;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const v = v128.load(variances + at);
    const m = mulAdd(v, constant(step, HestonStep.Decay), constant(step, HestonStep.MeanBase));
    const spread = mulAdd(v, constant(step, HestonStep.SpreadSlope), constant(step, HestonStep.SpreadBase));
    const m2 = mul(m, m);
    const exponential = i64x2.bitmask(f64x2.gt(spread, mul(m2, constant(HALF_SWITCH, 0))));
    setInt(list, listed, i32(at));
    listed += exponential & 1;
    setInt(list, listed, i32(at + DOUBLE_BYTES));
    listed += exponential >> 1;
    const q = f64x2.sqrt(sub(m2, spread));
    v128.store(scratch + at, q, MEANS);
    v128.store(scratch + at, div(spread, add(add(m, constant(TINY, 0)), q)), SCALES);
  }
  // A second pass, as one chain of two roots and two divisions is too long for the processor to overlap.
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const q = v128.load(scratch + at, MEANS);
    const a = v128.load(scratch + at, SCALES);
    const z = mulAdd(
      v128.load(normals + at),
      constant(step, HestonStep.Rho),
      mul(v128.load(normals + at, ROW_BYTES), constant(step, HestonStep.RhoComplement)),
    );
    const root = f64x2.sqrt(mul(q, a));
    const rise = mul(mulAdd(a, z, add(root, root)), z);
    v128.store(variances + at, f64x2.abs(add(q, rise)), ROW_BYTES);
    const leverage = constant(step, HestonStep.Leverage);
    const tilt = mul(add(a, a), leverage);
    const correction = div(mul(q, tilt), sub(constant(ONE, 0), tilt));
    v128.store(scratch + at, mul(sub(sub(rise, a), correction), leverage), SHIFTS);
    v128.store(scratch + at, tilt, TILTS);
  }
  return listed;
}

/** Adds the rest of the correction to each shift: (log(1 − x) + x) / 2, for the tilt x = 2Aa. */
function correctQuadratic(step: usize, scratch: usize, count: i32): void {
  const shifts = scratch + SHIFTS;
  const tilts = scratch + TILTS;
  // a ≤ s² / 3m, and s² / m is at most its slope's ratio.
  const widestTilt = (4.0 / 3) * abs(getDouble(step, HestonStep.Leverage)) * getDouble(step, HestonStep.SpreadSlope);
  if (widestTilt < SERIES_LIMIT * getDouble(step, HestonStep.Decay)) {
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      const x = v128.load(tilts + at);
      const x2 = mul(x, x);
      const low = mulAdd(linear(2, x), x2, linear(0, x));
      const high = mulAdd(linear(6, x), x2, linear(4, x));
      v128.store(shifts + at, mulAdd(mulAdd(high, mul(x2, x2), low), x2, v128.load(shifts + at)));
    }
    return;
  }
  const logs = scratch + TAILS;
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(logs + at, sub(constant(ONE, 0), v128.load(tilts + at)));
  }
  logBlock(logs, logs, count);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const rest = mul(add(v128.load(logs + at), v128.load(tilts + at)), constant(MINUS_HALF, 0));
    v128.store(shifts + at, sub(v128.load(shifts + at), rest));
  }
}

/** @inline */
function linear(first: i32, x: v128): v128 {
  return mulAdd(constant(SERIES, first + 1), x, constant(SERIES, first));
}

/** Does the listed paths again, packed side by side. */
function stepExponential(step: usize, normals: usize, variances: usize, scratch: usize, listed: i32): void {
  const list = scratch + LISTED;
  const tails = scratch + TAILS;
  const scores = scratch + TILTS;
  const scales = scratch + SCALES;
  const growths = scratch + MEANS;
  const rho = getDouble(step, HestonStep.Rho);
  const complement = getDouble(step, HestonStep.RhoComplement);
  for (let i = 0; i < listed; i++) {
    const at = getInt(list, i);
    setDouble(scores, i, load<f64>(normals + at) * rho + load<f64>(normals + at, ROW_BYTES) * complement);
    setDouble(scales, i, load<f64>(variances + at));
  }
  // The paper's log((1 − p) / (1 − U)), for U = Φ(z), is z²/2 plus the logarithm of a rational function: no exp is needed.
  for (let at: usize = 0; at < bytesOf(listed); at += VECTOR_BYTES) {
    const z = f64x2.pmax(v128.load(scores + at), constant(SURELY_ZERO, 0));
    v128.store(tails + at, scaledTails(z));
    v128.store(scores + at, mul(mul(z, z), constant(MINUS_HALF, 0)));
  }
  const leverage = constant(step, HestonStep.Leverage);
  const one = constant(ONE, 0);
  for (let at: usize = 0; at < bytesOf(listed); at += VECTOR_BYTES) {
    const v = v128.load(scales + at);
    const m = add(mulAdd(v, constant(step, HestonStep.Decay), constant(step, HestonStep.MeanBase)), constant(TINY, 0));
    const spread = mulAdd(v, constant(step, HestonStep.SpreadSlope), constant(step, HestonStep.SpreadBase));
    // The exponential's mean, 1 / β. Then 1 − p is m over it.
    const scale = sub(div(spread, m), mul(m, constant(MINUS_HALF, 0)));
    v128.store(scales + at, scale);
    v128.store(tails + at, div(m, mul(scale, v128.load(tails + at))));
    v128.store(growths + at, add(one, div(mul(leverage, m), sub(one, mul(leverage, scale)))));
  }
  logBlock(tails, tails, listed);
  logBlock(growths, growths, listed);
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
    const listed = stepQuadratic(table, normals, variances, scratch, bytes);
    correctQuadratic(table, scratch, count);
    if (listed > 0) stepExponential(table, normals, variances, scratch, listed);
    stepAsset(table, normals, variances, logs, scratch + SHIFTS, bytes);
    normals += 2 * ROW_BYTES;
    variances += ROW_BYTES;
    logs += ROW_BYTES;
  }
}
