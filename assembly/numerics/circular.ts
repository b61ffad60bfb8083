// The circular functions and their inverses, two at a time, by the polynomials of fdlibm (Sun Microsystems 1993).
import { ROUNDER } from "./exp";
import { leadingBits, nested, onlyWhere, quadratic, reaches, signOf, unlessTiny } from "./lanewise";
import { add, choose, constant, div, mul, mulAdd, splat, sub } from "./simd";

/** 2/π, and π/2 in two parts. The first has 33 bits, so its product with a count of quadrants is exact. */
const REDUCTION = memory.data<f64>([0.6366197723675814, 1.5707963267341256, 6.077100506506192e-11]);
const SINE = memory.data<f64>([
  -0.16666666666666632, 0.00833333333332249, -0.0001984126982985795, 2.7557313707070068e-6, -2.5050760253406863e-8,
  1.58969099521155e-10,
]);
const COSINE = memory.data<f64>([
  0.0416666666666666, -0.001388888888887411, 2.480158728947673e-5, -2.7557314351390663e-7, 2.087572321298175e-9,
  -1.1359647557788195e-11,
]);
/** The series of the tangent after x³/3, and of the arctangent: every other term, and then the terms between. */
const TANGENT = memory.data<f64>([
  0.13333333333320124, 0.021869488294859542, 0.0035920791075913124, 0.0005880412408202641, 7.817944429395571e-5,
  -1.8558637485527546e-5, 0.05396825397622605, 0.0088632398235993, 0.0014562094543252903, 0.0002464631348184699,
  7.140724913826082e-5, 2.590730518636337e-5,
]);
const ARCTANGENT = memory.data<f64>([
  0.3333333333333293, 0.14285714272503466, 0.09090887133436507, 0.06661073137387531, 0.049768779946159324,
  0.016285820115365782, -0.19999999999876483, -0.11111110405462356, -0.0769187620504483, -0.058335701337905735,
  -0.036531572744216916,
]);
/** (asin(x) − x) / x³ in powers of x²: the numerator, and the denominator. */
const ARCSINE = memory.data<f64>([
  0.16666666666666666, -0.3255658186224009, 0.20121253213486293, -0.04005553450067941, 0.0007915349942898145,
  3.479331075960212e-5, 1, -2.403394911734414, 2.0209457602335057, -0.6882839716054533, 0.07703815055590194,
]);
/** For each range of the arctangent: (a·x − b) / (a + b·x) is the tangent of the angle less the one after, in two parts. */
const ANCHORS = memory.data<f64>(
  [
    1, 0, 0, 0, 2, 1, 0.4636476090008061, 2.2698777452961687e-17, 1, 1, 0.7853981633974483, 3.061616997868383e-17, 1,
    1.5, 0.982793723247329, 1.3903311031230998e-17, 0, 1, 1.5707963267948966, 6.123233995736766e-17,
  ],
  16,
);
const HALF_PI = 1.5707963267948966;
const HALF_PI_REST = 6.123233995736766e-17;
const PAST_QUARTER_PI: u32 = 0x3fe921fc;

/** x in quarter turns, plus ROUNDER. @inline */
function quadrantOf(x: v128): v128 {
  return add(v128.and(mul(x, constant(REDUCTION, 0)), reaches(f64x2.abs(x), PAST_QUARTER_PI)), constant(ROUNDER, 0));
}

/** @inline */
function isOdd(quadrant: v128): v128 {
  return i64x2.neg(i64x2.shr_u(i64x2.shl(quadrant, 63), 63));
}

/** Whether two parts of π/2 were enough for the remainder `r` of x. @inline */
function isAccurate(r: v128, x: v128): v128 {
  return f64x2.ge(mul(f64x2.abs(r), splat(32768)), f64x2.abs(x));
}

/** sin(x + turned · π/2). @inline */
function shiftedSine(x: v128, turned: i64): v128 {
  const quadrant = quadrantOf(x);
  const count = sub(quadrant, constant(ROUNDER, 0));
  const rough = sub(x, mul(count, constant(REDUCTION, 1)));
  const excess = mul(count, constant(REDUCTION, 2));
  const r = sub(rough, excess);
  const lost = sub(sub(rough, r), excess);
  const r2 = mul(r, r);
  const r3 = mul(r2, r);
  const r4 = mul(r2, r2);
  const half = splat(0.5);
  const one = splat(1);

  const rest = mulAdd(mul(r2, r4), mulAdd(r2, constant(SINE, 5), constant(SINE, 4)), quadratic(SINE, 1, r2));
  const plain = mulAdd(r3, mulAdd(r2, rest, constant(SINE, 0)), r);
  const corrected = sub(r, sub(sub(mul(r2, sub(mul(half, lost), mul(r3, rest))), lost), mul(r3, constant(SINE, 0))));
  const sine = choose(f64x2.eq(count, splat(0)), plain, corrected);

  const series = mulAdd(r2, quadratic(COSINE, 0, r2), mul(mul(r4, r4), quadratic(COSINE, 3, r2)));
  const halfSquare = mul(half, r2);
  const head = sub(one, halfSquare);
  const cosine = add(head, add(sub(sub(one, head), halfSquare), sub(mul(r2, series), mul(r, lost))));

  const shifted = i64x2.add(quadrant, i64x2.splat(turned));
  const sign = i64x2.shl(i64x2.shr_u(shifted, 1), 63);
  return onlyWhere(isAccurate(r, x), v128.xor(choose(isOdd(shifted), cosine, sine), sign));
}

/** @inline */
export function sinVector(x: v128): v128 {
  return unlessTiny(x, 0x3e500000, shiftedSine(x, 0));
}

/** @inline */
export function cosVector(x: v128): v128 {
  return shiftedSine(x, 1);
}

/** @inline */
export function tanVector(x: v128): v128 {
  const quadrant = quadrantOf(x);
  const count = sub(quadrant, constant(ROUNDER, 0));
  const rough = sub(x, mul(count, constant(REDUCTION, 1)));
  const excess = mul(count, constant(REDUCTION, 2));
  const remainder = sub(rough, excess);
  const allLost = sub(sub(rough, remainder), excess);
  // Near π/4 the series is taken at the distance from there.
  const isSteep = reaches(f64x2.abs(remainder), 0x3fe59428);
  const sign = signOf(remainder);
  const distance = add(
    sub(splat(HALF_PI / 2), f64x2.abs(remainder)),
    sub(splat(HALF_PI_REST / 2), v128.xor(allLost, sign)),
  );
  const r = choose(isSteep, distance, remainder);
  const lost = v128.andnot(allLost, isSteep);

  const r2 = mul(r, r);
  const r3 = mul(r2, r);
  const r4 = mul(r2, r2);
  const series = mulAdd(
    r2,
    nested(TANGENT, 6, r4, quadratic(TANGENT, 9, r4)),
    nested(TANGENT, 0, r4, quadratic(TANGENT, 3, r4)),
  );
  const rest = mulAdd(splat(0.3333333333333341), r3, mulAdd(r2, mulAdd(r3, series, lost), lost));
  const tangent = add(r, rest);

  const odd = isOdd(quadrant);
  const one = splat(1);
  const unit = choose(odd, splat(-1), one);
  const ratio = div(choose(isSteep, mul(tangent, tangent), unit), add(tangent, v128.and(unit, isSteep)));
  const steep = v128.xor(sub(unit, mul(splat(2), sub(r, sub(ratio, rest)))), sign);
  // −1 / tangent, with the rounding of the tangent put back.
  const head = leadingBits(tangent);
  const inverse = leadingBits(ratio);
  const cotangent = mulAdd(ratio, mulAdd(inverse, sub(rest, sub(head, r)), mulAdd(inverse, head, one)), inverse);
  return unlessTiny(
    x,
    0x3e400000,
    onlyWhere(isAccurate(remainder, x), choose(isSteep, steep, choose(odd, cotangent, tangent))),
  );
}

/** @inline */
export function atanVector(x: v128): v128 {
  const size = f64x2.abs(x);
  const lower = i64x2.add(reaches(size, 0x3fdc0000), reaches(size, 0x3fe60000));
  const offsets = i64x2.shl(
    i64x2.neg(i64x2.add(lower, i64x2.add(reaches(size, 0x3ff30000), reaches(size, 0x40038000)))),
    5,
  );
  const first = ANCHORS + usize(i32x4.extract_lane(offsets, 0));
  const second = ANCHORS + usize(i32x4.extract_lane(offsets, 2));
  const a = f64x2(load<f64>(first), load<f64>(second));
  const b = f64x2(load<f64>(first, 8), load<f64>(second, 8));
  const r = div(sub(mul(a, size), b), mulAdd(b, size, a));
  const r2 = mul(r, r);
  const r4 = mul(r2, r2);
  const between = mulAdd(constant(ARCTANGENT, 10), r4, constant(ARCTANGENT, 9));
  const series = mulAdd(
    r2,
    nested(ARCTANGENT, 0, r4, quadratic(ARCTANGENT, 3, r4)),
    mul(r4, nested(ARCTANGENT, 6, r4, between)),
  );
  const anchor = f64x2(load<f64>(first, 16), load<f64>(second, 16));
  const angle = sub(anchor, sub(sub(mul(r, series), f64x2(load<f64>(first, 24), load<f64>(second, 24))), r));
  return unlessTiny(x, 0x3e400000, v128.or(angle, signOf(x)));
}

/** asin(√z) / √z − 1. @inline */
function arcsineExcess(z: v128): v128 {
  const numerator = mul(z, nested(ARCSINE, 0, z, quadratic(ARCSINE, 3, z)));
  return div(numerator, nested(ARCSINE, 6, z, mulAdd(constant(ARCSINE, 10), z, constant(ARCSINE, 9))));
}

/** What the `leadingBits` of `root` lack of √z. @inline */
function restOfRoot(z: v128, root: v128): v128 {
  const head = leadingBits(root);
  return div(sub(z, mul(head, head)), add(root, head));
}

/** From ½ up, asin(x) = π/2 − 2 asin(√((1 − x)/2)). @inline */
export function asinVector(x: v128): v128 {
  const size = f64x2.abs(x);
  const isLarge = f64x2.ge(size, splat(0.5));
  const z = choose(isLarge, sub(splat(0.5), mul(size, splat(0.5))), mul(x, x));
  const excess = arcsineExcess(z);
  const root = f64x2.sqrt(z);
  const two = splat(2);
  const rest = splat(HALF_PI_REST);
  const eighth = splat(HALF_PI / 2);
  const nearOne = sub(splat(HALF_PI), sub(mul(two, mulAdd(root, excess, root)), rest));
  const small = sub(mul(mul(two, root), excess), sub(rest, mul(two, restOfRoot(z, root))));
  const middle = sub(eighth, sub(small, sub(eighth, mul(two, leadingBits(root)))));
  const large = v128.or(choose(reaches(size, 0x3fef3333), nearOne, middle), signOf(x));
  return choose(isLarge, large, mulAdd(x, excess, x));
}

/** @inline */
export function acosVector(x: v128): v128 {
  const size = f64x2.abs(x);
  const isLarge = f64x2.ge(size, splat(0.5));
  const z = choose(isLarge, sub(splat(0.5), mul(size, splat(0.5))), mul(x, x));
  const excess = arcsineExcess(z);
  const root = f64x2.sqrt(z);
  const rest = splat(HALF_PI_REST);
  const negative = sub(splat(HALF_PI), add(root, sub(mul(excess, root), rest)));
  const positive = add(leadingBits(root), mulAdd(excess, root, restOfRoot(z, root)));
  const large = mul(splat(2), choose(f64x2.lt(x, splat(0)), negative, positive));
  return choose(isLarge, large, sub(splat(HALF_PI), sub(x, sub(rest, mul(x, excess)))));
}
