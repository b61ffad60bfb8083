// exp(x) − 1, log(1 + x) and what is built on them, two at a time, by the formulas of fdlibm (Sun Microsystems 1993).
import { LN2_PARTS, ROUNDER } from "./exp";
import { leadingBits, nested, onlyWhere, quadratic, reaches, signOf, unlessTiny } from "./lanewise";
import { longExp } from "./powers";
import { add, choose, constant, div, maximum, mul, mulAdd, splat, sub } from "./simd";

/** (6/r) (coth(r/2) − 2/r) in powers of r²/2, after its first term. */
const COTH = memory.data<f64>([
  -0.03333333333333313, 0.0015873015872548146, -7.93650757867488e-5, 4.008217827329362e-6, -2.0109921818362437e-7,
]);
/** 2 atanh(s) / s − 2: the odd powers of s², and then the even. */
const ATANH = memory.data<f64>([
  0.6666666666666735, 0.2857142874366239, 0.1818357216161805, 0.14798198605116586, 0.3999999999940942,
  0.22222198432149784, 0.15313837699209373,
]);
/** 1 / ln 10 and log₁₀ 2, each in two parts. */
const DECIMAL = memory.data<f64>([
  0.4342944818781689, 2.5082946711645275e-11, 0.30102999566361177, 3.694239077158931e-13,
]);
/** Adding this to the bits of x carries into the exponent where the mantissa passes √2. */
const CARRY_AT_SQRT2: u64 = u64(0x3ff00000 - 0x3fe6a09e) << 32;
const TWO_TO_52 = 4503599627370496.0;

/** For |x| < 38. @inline */
export function expm1Vector(x: v128): v128 {
  const size = f64x2.abs(x);
  const one = splat(1);
  const half = splat(0.5);
  const sign = signOf(x);
  const nearest = f64x2.trunc(mulAdd(splat(Math.LOG2E), x, v128.or(half, sign)));
  const k = v128.and(choose(reaches(size, 0x3ff0a2b2), nearest, v128.or(one, sign)), reaches(size, 0x3fd62e43));
  const high = sub(x, mul(k, constant(LN2_PARTS, 0)));
  const low = mul(k, constant(LN2_PARTS, 1));
  const r = sub(high, low);
  const lost = sub(sub(high, r), low);

  const halfR = mul(half, r);
  const h = mul(r, halfR);
  const h2 = mul(h, h);
  const rest = mulAdd(
    h2,
    mulAdd(h, constant(COTH, 4), constant(COTH, 3)),
    mulAdd(h, constant(COTH, 2), constant(COTH, 1)),
  );
  const series = mulAdd(h2, rest, mulAdd(h, constant(COTH, 0), one));
  const t = sub(splat(3), mul(series, halfR));
  // exp(r) − 1 = r − shortfall.
  const shortfall = sub(sub(mul(r, sub(mul(h, div(sub(series, t), sub(splat(6), mul(r, t)))), lost)), lost), h);
  const reduced = sub(r, shortfall);

  // Each range of k adds the terms in the order that loses least.
  const exponent = i64x2.shl(add(k, constant(ROUNDER, 0)), 52);
  const scale = i64x2.add(one, exponent);
  const inverse = i64x2.sub(one, exponent);
  const start = choose(f64x2.lt(k, splat(20)), sub(sub(one, inverse), shortfall), sub(one, add(shortfall, inverse)));
  const doubled = choose(
    f64x2.lt(r, splat(-0.25)),
    mul(splat(-2), sub(shortfall, add(r, half))),
    mulAdd(splat(2), reduced, one),
  );
  const above = choose(f64x2.eq(k, one), doubled, mul(add(r, start), scale));
  const below = choose(f64x2.eq(k, splat(-1)), sub(mul(half, reduced), half), sub(mul(add(reduced, one), scale), one));
  const value = choose(f64x2.eq(k, splat(0)), reduced, choose(f64x2.lt(k, splat(0)), below, above));
  return unlessTiny(x, 0x3c900000, onlyWhere(f64x2.lt(size, splat(38)), value));
}

/** The k of x = 2^k · (1 + f), with 1 + f between √½ and √2. @inline */
function exponentOf(x: v128): v128 {
  return sub(
    v128.or(i64x2.shr_u(i64x2.add(x, i64x2.splat(CARRY_AT_SQRT2)), 52), splat(TWO_TO_52)),
    splat(TWO_TO_52 + 1023),
  );
}

/** @inline */
function fractionOf(x: v128): v128 {
  const exponent = i64x2.shl(i64x2.shr_u(i64x2.add(x, i64x2.splat(CARRY_AT_SQRT2)), 52), 52);
  return sub(i64x2.add(i64x2.sub(x, exponent), splat(1)), splat(1));
}

/** log(1 + f) − f + f²/2. @inline */
function logRest(f: v128, halfSquare: v128): v128 {
  const s = div(f, add(splat(2), f));
  const s2 = mul(s, s);
  const s4 = mul(s2, s2);
  return mul(
    s,
    add(halfSquare, mulAdd(s2, nested(ATANH, 0, s4, constant(ATANH, 3)), mul(s4, quadratic(ATANH, 4, s4)))),
  );
}

/** For x from −1 to 2^53. @inline */
export function log1pVector(x: v128): v128 {
  const one = splat(1);
  const sum = add(one, x);
  const isFar = v128.or(reaches(x, 0x3fda827a), reaches(f64x2.neg(x), 0x3fd2bec5));
  const k = v128.and(exponentOf(sum), isFar);
  const f = choose(isFar, fractionOf(sum), x);
  const lost = v128.and(div(choose(f64x2.ge(k, splat(2)), sub(one, sub(sum, x)), sub(x, sub(sum, one))), sum), isFar);
  const halfSquare = mul(mul(splat(0.5), f), f);
  const small = sub(add(logRest(f, halfSquare), mulAdd(k, constant(LN2_PARTS, 1), lost)), halfSquare);
  const isOrdinary = v128.and(f64x2.gt(x, splat(-1)), f64x2.lt(x, splat(2 * TWO_TO_52)));
  return unlessTiny(x, 0x3ca00000, onlyWhere(isOrdinary, mulAdd(k, constant(LN2_PARTS, 0), add(small, f))));
}

/** @inline */
export function log10Vector(x: v128): v128 {
  const k = exponentOf(x);
  const f = fractionOf(x);
  const halfSquare = mul(mul(splat(0.5), f), f);
  const high = leadingBits(sub(f, halfSquare));
  const low = add(sub(sub(f, high), halfSquare), logRest(f, halfSquare));
  const head = mul(high, constant(DECIMAL, 0));
  const whole = mul(k, constant(DECIMAL, 2));
  const tail = mulAdd(
    low,
    constant(DECIMAL, 0),
    mulAdd(k, constant(DECIMAL, 3), mul(add(low, high), constant(DECIMAL, 1))),
  );
  const sum = add(whole, head);
  const isOrdinary = v128.and(reaches(x, 0x00100000), f64x2.lt(x, splat(Infinity)));
  return onlyWhere(isOrdinary, add(add(tail, add(sub(whole, sum), head)), sum));
}

/** log(exp(a) + exp(b)), for a ≠ b. @inline */
export function logAddExpVector(a: v128, b: v128): v128 {
  const smaller = longExp(f64x2.neg(f64x2.abs(sub(a, b))), splat(0));
  return onlyWhere(f64x2.ne(a, b), add(maximum(a, b), log1pVector(smaller)));
}

/** @inline */
export function tanhVector(x: v128): v128 {
  const size = f64x2.abs(x);
  const two = splat(2);
  const isLarge = reaches(size, 0x3fe193eb);
  const flip = v128.andnot(splat(-0.0), reaches(size, 0x3fd058af));
  const t = expm1Vector(v128.xor(mul(two, size), flip));
  const ratio = div(choose(isLarge, two, v128.xor(t, flip)), add(t, two));
  return unlessTiny(x, 0x00100000, v128.or(choose(isLarge, sub(splat(1), ratio), ratio), signOf(x)));
}

/** @inline */
export function sinhVector(x: v128): v128 {
  const size = f64x2.abs(x);
  const isSmall = f64x2.lt(size, splat(1));
  const t = expm1Vector(size);
  const ratio = div(choose(isSmall, mul(t, t), t), add(t, splat(1)));
  const twice = choose(isSmall, sub(add(t, t), ratio), add(t, ratio));
  return unlessTiny(x, 0x3e500000, mul(v128.or(splat(0.5), signOf(x)), twice));
}

/** @inline */
export function coshVector(x: v128): v128 {
  const size = f64x2.abs(x);
  const one = splat(1);
  const isLarge = reaches(size, 0x3fe62e42);
  const t = expm1Vector(size);
  const power = longExp(size, splat(0));
  const ratio = div(choose(isLarge, one, mul(t, t)), choose(isLarge, power, mulAdd(splat(2), t, splat(2))));
  return onlyWhere(reaches(size, 0x3e500000), choose(isLarge, mul(splat(0.5), add(power, ratio)), add(one, ratio)));
}
