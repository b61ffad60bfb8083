// x^y = exp(y · log x), two at a time, with the logarithm in two doubles and the tables of Arm Optimized Routines (Nagy
// 2018). The error is near half an ulp, so a power that a double holds exactly comes out exactly.
import { EXP_DATA_TAB, POW_LOG_DATA_TAB } from "util/math";
import { ROUNDER } from "./exp";
import { leadingBits, onlyWhere } from "./lanewise";
import { add, choose, constant, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "./simd";

/** Each table cuts a factor of two into this many parts. */
const PARTS = 128;
/** ln 2 in two parts, and the series of log(1 + r) after r − r²/2, scaled for powers of −r²/2. */
const LOG = memory.data<f64>([
  0.6931471805598903, 5.497923018708371e-14, -0.6666666666666679, 0.5000000000000007, 0.7999999995323976,
  -0.6666666663487739, -1.142909628459501, 1.0000415263675542,
]);
/** 128 / ln 2, the negative of its inverse in two parts, and the series of exp(r) after 1 + r. */
const EXP = memory.data<f64>([
  1.4426950408889634 * PARTS,
  -0.005415212348111709,
  -1.2864023111638346e-14,
  0.49999999999996786,
  0.16666666666665886,
  0.0416666808410674,
  0.008333335853059549,
]);
/** The bits where the table of logarithms starts, near √½. */
const TABLE_START: u64 = 0x3fe6955500000000;
const EXPONENT_BIAS: u64 = 0x3ff0000000000000;
const TWO_TO_52 = 4503599627370496.0;

/** @inline */
function linear(table: usize, first: i32, x: v128): v128 {
  return mulAdd(x, constant(table, first + 1), constant(table, first));
}

/** Stores log x at `head`, and what its rounding lost at `tail`; or NaN, unless x is positive, normal and finite. @inline */
export function storeLongLog(x: v128, head: usize, tail: usize): void {
  const shifted = i64x2.add(x, i64x2.splat(EXPONENT_BIAS - TABLE_START));
  const exponent = i64x2.shr_u(shifted, 52);
  const k = sub(v128.or(exponent, splat(TWO_TO_52)), splat(TWO_TO_52 + 1023));
  const z = i64x2.add(i64x2.sub(x, i64x2.shl(exponent, 52)), i64x2.splat(EXPONENT_BIAS));
  const parts = i64x2.shr_u(shifted, 45);
  const first = POW_LOG_DATA_TAB + (usize(i32x4.extract_lane(parts, 0) & (PARTS - 1)) << 5);
  const second = POW_LOG_DATA_TAB + (usize(i32x4.extract_lane(parts, 2) & (PARTS - 1)) << 5);
  const inverse = firstLanes(v128.load(first), v128.load(second));
  const firstLog = v128.load(first, 16);
  const secondLog = v128.load(second, 16);

  // r = z · inverse − 1, with no rounding in its larger part.
  const zHigh = leadingBits(i64x2.add(z, i64x2.splat(0x80000000)));
  const rHigh = sub(mul(zHigh, inverse), splat(1));
  const rLow = mul(sub(z, zHigh), inverse);
  const r = add(rHigh, rLow);
  const known = mulAdd(k, constant(LOG, 0), firstLanes(firstLog, secondLog));
  const linearPart = add(known, r);
  const half = mul(splat(-0.5), r);
  const halfHigh = mul(splat(-0.5), rHigh);
  const square = mul(r, half);
  const squareHigh = mul(rHigh, halfHigh);
  const high = add(linearPart, squareHigh);

  let low = add(mulAdd(k, constant(LOG, 1), secondLanes(firstLog, secondLog)), add(sub(known, linearPart), r));
  low = add(mulAdd(rLow, add(half, halfHigh), low), add(sub(linearPart, high), squareHigh));
  low = mulAdd(
    mul(r, square),
    mulAdd(square, mulAdd(square, linear(LOG, 6, r), linear(LOG, 4, r)), linear(LOG, 2, r)),
    low,
  );
  const sum = add(high, low);
  const isOrdinary = v128.and(f64x2.ge(x, splat(2.2250738585072014e-308)), f64x2.lt(x, splat(Infinity)));
  v128.store(head, onlyWhere(isOrdinary, sum));
  v128.store(tail, add(sub(high, sum), low));
}

/** exp(x + tail), for |x| < 512. With no tail it has the bits of the scalar exp. @inline */
export function longExp(x: v128, tail: v128): v128 {
  const rounded = mulAdd(constant(EXP, 0), x, constant(ROUNDER, 0));
  const k = sub(rounded, constant(ROUNDER, 0));
  const r = add(mulAdd(k, constant(EXP, 2), mulAdd(k, constant(EXP, 1), x)), tail);
  const first = v128.load(EXP_DATA_TAB + (usize(i32x4.extract_lane(rounded, 0) & (PARTS - 1)) << 4));
  const second = v128.load(EXP_DATA_TAB + (usize(i32x4.extract_lane(rounded, 2) & (PARTS - 1)) << 4));
  const scale = i64x2.add(secondLanes(first, second), i64x2.shl(rounded, 45));
  const r2 = mul(r, r);
  const excess = mulAdd(
    mul(r2, r2),
    linear(EXP, 5, r),
    mulAdd(r2, linear(EXP, 3, r), add(firstLanes(first, second), r)),
  );
  return onlyWhere(f64x2.lt(f64x2.abs(x), splat(512)), mulAdd(scale, excess, scale));
}

/** x^y, given what `storeLongLog` made of x. @inline */
export function powVector(x: v128, y: v128, head: v128, tail: v128): v128 {
  const yHigh = i64x2.shl(i64x2.shr_u(y, 27), 27);
  const logHigh = i64x2.shl(i64x2.shr_u(head, 27), 27);
  const power = longExp(mul(yHigh, logHigh), mulAdd(sub(y, yHigh), logHigh, mul(y, add(sub(head, logHigh), tail))));
  // The scalar function has shorter ways for these exponents, which may round differently.
  const isOther = v128.or(f64x2.eq(y, splat(0.5)), f64x2.eq(y, splat(-1)));
  return choose(f64x2.eq(y, splat(2)), mul(x, x), v128.or(power, isOther));
}
