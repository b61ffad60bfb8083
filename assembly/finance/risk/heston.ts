// One step of `hestonPaths` in reverse, in the letters of `models/heston.ts`. `byX` is the derivative of the value by X.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { quickScaledTails } from "../../numerics/normal-cdf";
import { add, choose, constant, div, mul, mulAdd, splat, sub } from "../../numerics/simd";
import { HestonStep } from "../models/heston";

/** The rows of derivatives that a step writes: by m, s² / 2, the step's other numbers, and the asset's normal. @shared */
const enum HestonSlope {
  Mean,
  Spread,
  Leverage,
  OwnSlope,
  OwnBase,
  Rho,
  RhoComplement,
  Normal,
  Length,
}

const MEAN = HestonSlope.Mean * ROW_BYTES;
const SPREAD = HestonSlope.Spread * ROW_BYTES;
const LEVERAGE = HestonSlope.Leverage * ROW_BYTES;
const OWN_SLOPE = HestonSlope.OwnSlope * ROW_BYTES;
const OWN_BASE = HestonSlope.OwnBase * ROW_BYTES;
const RHO = HestonSlope.Rho * ROW_BYTES;
const COMPLEMENT = HestonSlope.RhoComplement * ROW_BYTES;
const NORMAL = HestonSlope.Normal * ROW_BYTES;
// Until the last pass, these rows hold the derivatives by the two rotated normals.
const VARIANCE_NORMAL = RHO;
const OWN_NORMAL = COMPLEMENT;

const NUMBERS = memory.data<f64>([1, 0.5, 0.75, -0.85, 0.3989422804014327]);
const enum Known {
  One,
  Half,
  /** ψ = 1.5, in terms of s² / 2. */
  HalfSwitch,
  SurelyZero,
  /** 1 / √(2π). */
  PeakDensity,
}

/** The independent part of the asset's move. It adds its share to `byLevel`, the derivatives by the next variance. */
function ownAdjoint(
  step: usize,
  first: usize,
  second: usize,
  levels: usize,
  byLog: usize,
  byLevel: usize,
  out: usize,
  bytes: usize,
): void {
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const z = sub(
      mul(v128.load(first + at), constant(step, HestonStep.RhoComplement)),
      mul(v128.load(second + at), constant(step, HestonStep.Rho)),
    );
    const ends = add(v128.load(levels + at), v128.load(levels + at, ROW_BYTES));
    const own = mulAdd(ends, constant(step, HestonStep.OwnSlope), constant(step, HestonStep.OwnBase));
    const positive = f64x2.gt(own, splat(0));
    const root = v128.and(f64x2.sqrt(own), positive);
    const slope = v128.load(byLog + at);
    const byOwn = v128.and(
      mul(mul(slope, constant(NUMBERS, Known.Half)), sub(div(z, root), constant(NUMBERS, Known.One))),
      positive,
    );
    v128.store(out + at, mul(byOwn, ends), OWN_SLOPE);
    v128.store(out + at, byOwn, OWN_BASE);
    v128.store(out + at, mul(slope, root), OWN_NORMAL);
    v128.store(byLevel + at, mulAdd(byOwn, constant(step, HestonStep.OwnSlope), v128.load(byLevel + at)));
  }
}

/** v′ = q + rise, and the logarithm moves by A · (rise − a − q·x / (1 − x)) + (log(1 − x) + x) / 2, where x = 2Aa. @inline */
function quadraticAdjoint(leverage: v128, m: v128, spread: v128, z: v128, byLog: v128, byNext: v128, out: usize): void {
  const q = f64x2.sqrt(sub(mul(m, m), spread));
  const a = div(spread, add(m, q));
  const root = f64x2.sqrt(mul(q, a));
  const tilt = mul(add(a, a), leverage);
  const rest = sub(constant(NUMBERS, Known.One), tilt);
  // One division gives 1 / root and 1 / (1 − x), and 1 / q is a / root².
  const both = div(constant(NUMBERS, Known.One), mul(root, rest));
  const perRoot = mul(both, rest);
  const perRest = mul(both, root);
  const perQ = mul(mul(a, perRoot), perRoot);
  const ratio = mul(tilt, perRest);
  const byShift = mul(byLog, leverage);
  const byRise = add(byNext, byShift);
  const byTilt = f64x2.neg(
    mulAdd(mul(byShift, q), mul(perRest, perRest), mul(mul(byLog, ratio), constant(NUMBERS, Known.Half))),
  );
  const byRoot = mul(mul(byRise, z), perRoot);
  const byA = add(mulAdd(mul(byRise, z), z, mul(byRoot, q)), sub(mul(add(byTilt, byTilt), leverage), byShift));
  const byQ = sub(mulAdd(byRoot, a, byNext), mul(byShift, ratio));
  const rise = mul(mulAdd(a, z, add(root, root)), z);
  // A variance of zero with no drift stays there.
  const moving = f64x2.gt(root, splat(0));
  v128.store(out, v128.and(mul(sub(mul(byQ, m), mul(byA, a)), perQ), moving), MEAN);
  v128.store(out, v128.and(mul(mul(sub(byA, byQ), perQ), constant(NUMBERS, Known.Half)), moving), SPREAD);
  v128.store(out, v128.and(mulAdd(byLog, sub(sub(rise, a), mul(q, ratio)), mul(byTilt, add(a, a))), moving), LEVERAGE);
  v128.store(out, v128.and(mul(add(byRise, byRise), mulAdd(a, z, root)), moving), VARIANCE_NORMAL);
}

/**
 * v′ = c · log(m / (c · Φ(−z))) or 0, where c = s² / 2m + m / 2, and the logarithm moves by A · v′ − log(1 + A·m / (1 − A·c)).
 * It overwrites the lanes of `mask`. @inline
 */
function exponentialAdjoint(
  leverage: v128,
  m: v128,
  spread: v128,
  z: v128,
  next: v128,
  byLog: v128,
  byNext: v128,
  mask: v128,
  out: usize,
): void {
  const one = constant(NUMBERS, Known.One);
  const half = constant(NUMBERS, Known.Half);
  const perMean = div(one, m);
  const scale = mulAdd(spread, perMean, mul(m, half));
  const rest = sub(one, mul(leverage, scale));
  const byWhole = v128.and(mulAdd(byLog, leverage, byNext), f64x2.gt(next, splat(0)));
  // The derivative by the argument of the logarithm, over (1 − A·c)², with its sign turned.
  const byGrowth = div(byLog, mul(rest, mulAdd(leverage, m, rest)));
  const byScale = sub(mul(byWhole, sub(div(next, scale), one)), mul(mul(byGrowth, m), mul(leverage, leverage)));
  const byMean = add(
    sub(mul(mul(byWhole, scale), perMean), mul(mul(byGrowth, leverage), rest)),
    mul(byScale, sub(half, mul(mul(spread, perMean), perMean))),
  );
  const tail = quickScaledTails(f64x2.pmax(z, constant(NUMBERS, Known.SurelyZero)));
  const byNormal = div(mul(mul(byWhole, scale), constant(NUMBERS, Known.PeakDensity)), tail);
  v128.store(out, choose(mask, byMean, v128.load(out, MEAN)), MEAN);
  v128.store(out, choose(mask, mul(byScale, perMean), v128.load(out, SPREAD)), SPREAD);
  v128.store(out, choose(mask, sub(mul(byLog, next), mul(byGrowth, m)), v128.load(out, LEVERAGE)), LEVERAGE);
  v128.store(out, choose(mask, byNormal, v128.load(out, VARIANCE_NORMAL)), VARIANCE_NORMAL);
}

/**
 * `first` and `second` are the step's normals, and `levels` the variances at its start, with those at its end in the next
 * row. `byLevel` goes from the derivatives by the latter to those by the former. `out` has the rows of `HestonSlope`.
 */
export function hestonAdjoint(
  step: usize,
  first: usize,
  second: usize,
  levels: usize,
  byLog: usize,
  byLevel: usize,
  out: usize,
  count: i32,
): void {
  const bytes = bytesOf(count);
  ownAdjoint(step, first, second, levels, byLog, byLevel, out, bytes);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const v = v128.load(levels + at);
    const m = mulAdd(v, constant(step, HestonStep.Decay), constant(step, HestonStep.MeanBase));
    const spread = mulAdd(v, constant(step, HestonStep.SpreadSlope), constant(step, HestonStep.SpreadBase));
    const z = mulAdd(
      v128.load(first + at),
      constant(step, HestonStep.Rho),
      mul(v128.load(second + at), constant(step, HestonStep.RhoComplement)),
    );
    const leverage = constant(step, HestonStep.Leverage);
    quadraticAdjoint(leverage, m, spread, z, v128.load(byLog + at), v128.load(byLevel + at), out + at);
    const exponential = f64x2.gt(spread, mul(mul(m, m), constant(NUMBERS, Known.HalfSwitch)));
    if (!v128.any_true(exponential)) continue;
    const next = v128.load(levels + at, ROW_BYTES);
    exponentialAdjoint(
      leverage,
      m,
      spread,
      z,
      next,
      v128.load(byLog + at),
      v128.load(byLevel + at),
      exponential,
      out + at,
    );
  }
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const lane = out + at;
    const throughOwn = mul(v128.load(lane, OWN_BASE), constant(step, HestonStep.OwnSlope));
    const throughSpread = mulAdd(v128.load(lane, SPREAD), constant(step, HestonStep.SpreadSlope), throughOwn);
    v128.store(byLevel + at, mulAdd(v128.load(lane, MEAN), constant(step, HestonStep.Decay), throughSpread));
    const byVarianceNormal = v128.load(lane, VARIANCE_NORMAL);
    const byOwnNormal = v128.load(lane, OWN_NORMAL);
    const z1 = v128.load(first + at);
    const z2 = v128.load(second + at);
    v128.store(lane, sub(mul(byVarianceNormal, z1), mul(byOwnNormal, z2)), RHO);
    v128.store(lane, mulAdd(byVarianceNormal, z2, mul(byOwnNormal, z1)), COMPLEMENT);
    v128.store(
      lane,
      mulAdd(
        byVarianceNormal,
        constant(step, HestonStep.Rho),
        mul(byOwnNormal, constant(step, HestonStep.RhoComplement)),
      ),
      NORMAL,
    );
  }
}
