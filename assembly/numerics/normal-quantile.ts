// The standard normal quantile by Wichura's (1988) algorithm AS 241: three ratios of polynomials of degree 7.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setDouble, setInt, VECTOR_BYTES } from "../kernel/memory";
import { logInRange } from "./log";
import { constant, cubic, div, mul, mulAdd, splat, sub } from "./simd";

// Each table is a numerator and then a denominator, in rising powers.
const CENTRE = memory.data<f64>([
  3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987, 67265.7709270087,
  33430.57558358813, 2509.0809287301227, 1, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597,
  39307.89580009271, 28729.085735721943, 5226.495278852854,
]);
const NEAR_TAIL = memory.data<f64>([
  1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684, 0.2417807251774506,
  0.022723844989269184, 0.0007745450142783414, 1, 2.053191626637759, 1.6763848301838038, 0.6897673349851,
  0.14810397642748008, 0.015198666563616457, 0.0005475938084995345, 1.0507500716444169e-9,
]);
const FAR_TAIL = memory.data<f64>([
  6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124,
  0.0012426609473880784, 2.7115555687434876e-5, 2.0103343992922881e-7, 1, 0.599832206555888, 0.1369298809227358,
  0.014875361290850615, 0.0007868691311456133, 1.8463183175100548e-5, 1.421511758316446e-7, 2.0442631033899397e-15,
]);
const TERMS = 8;
const HALF = memory.data<f64>([0.5]);
/** The centre is |u − ½| ≤ 0.425, and this is the square of that. */
const CENTRE_SQUARED = memory.data<f64>([0.180625]);
const NEAR_TAIL_ORIGIN = memory.data<f64>([1.6]);
const FAR_TAIL_ORIGIN = 5.0;
/** exp(−5²): smaller tails are far ones. */
const FAR_TAIL_MASS = memory.data<f64>([1.3887943864964021e-11]);
const ONE = memory.data<f64>([1]);
const SIGN = memory.data<f64>([-0.0]);

// The uniforms of one batch that fell in the tails, where they came from, and √(−log) of their tail areas.
const BATCH = 512;
const TAIL_UNIFORMS = memory.data((BATCH + 2) * 8, 16);
const TAIL_OFFSETS = memory.data((BATCH + 2) * 4, 16);
const TAIL_DEPTHS = memory.data((BATCH + 2) * 8, 16);
const SINGLE = memory.data(16, 16);

/** Estrin's scheme, as Horner's leaves the processor waiting. @inline */
function rational(table: usize, r: v128): v128 {
  const r2 = mul(r, r);
  const r4 = mul(r2, r2);
  const numerator = mulAdd(cubic(table, 4, r, r2), r4, cubic(table, 0, r, r2));
  return div(numerator, mulAdd(cubic(table, TERMS + 4, r, r2), r4, cubic(table, TERMS, r, r2)));
}

/** Treats every uniform as central, and lists those that are not, without a branch. Returns how many it listed. */
function convertCentre(uniforms: usize, out: usize, count: i32): i32 {
  let tails = 0;
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const u = v128.load(uniforms + at);
    const q = sub(u, constant(HALF, 0));
    const r = sub(constant(CENTRE_SQUARED, 0), mul(q, q));
    const outside = i64x2.bitmask(r);
    v128.store64_lane(TAIL_UNIFORMS + bytesOf(tails), u, 0);
    setInt(TAIL_OFFSETS, tails, i32(at));
    tails += outside & 1;
    v128.store64_lane(TAIL_UNIFORMS + bytesOf(tails), u, 1);
    setInt(TAIL_OFFSETS, tails, i32(at + DOUBLE_BYTES));
    tails += outside >> 1;
    v128.store(out + at, mul(q, rational(CENTRE, r)));
  }
  return tails;
}

function farQuantile(u: f64): f64 {
  if (u == 0 || u == 1) return copysign(Infinity, u - 0.5);
  const depth = Math.sqrt(-Math.log(min(u, 1 - u)));
  return copysign(f64x2.extract_lane(rational(FAR_TAIL, splat(depth - FAR_TAIL_ORIGIN)), 0), u - 0.5);
}

function convertTails(out: usize, tails: i32): void {
  // An odd list repeats its last entry.
  setDouble(TAIL_UNIFORMS, tails, getDouble(TAIL_UNIFORMS, tails - 1));
  setInt(TAIL_OFFSETS, tails, getInt(TAIL_OFFSETS, tails - 1));
  let allNear = i64x2.splat(-1);
  for (let at: usize = 0; at < bytesOf(tails); at += VECTOR_BYTES) {
    const u = v128.load(TAIL_UNIFORMS + at);
    const area = f64x2.pmin(u, sub(constant(ONE, 0), u));
    allNear = v128.and(allNear, f64x2.gt(area, constant(FAR_TAIL_MASS, 0)));
    v128.store(TAIL_DEPTHS + at, f64x2.sqrt(v128.xor(logInRange(area), constant(SIGN, 0))));
  }
  for (let i = 0; i < tails; i += 2) {
    const size = rational(NEAR_TAIL, sub(v128.load(TAIL_DEPTHS + bytesOf(i)), constant(NEAR_TAIL_ORIGIN, 0)));
    const sign = v128.and(sub(v128.load(TAIL_UNIFORMS + bytesOf(i)), constant(HALF, 0)), constant(SIGN, 0));
    const x = v128.or(size, sign);
    v128.store64_lane(out + getInt(TAIL_OFFSETS, i), x, 0);
    v128.store64_lane(out + getInt(TAIL_OFFSETS, i + 1), x, 1);
  }
  if (i64x2.all_true(allNear)) return;
  for (let i = 0; i < tails; i++) {
    const u = getDouble(TAIL_UNIFORMS, i);
    if (!(min(u, 1 - u) > getDouble(FAR_TAIL_MASS, 0))) store<f64>(out + getInt(TAIL_OFFSETS, i), farQuantile(u));
  }
}

/** The standard normal quantile of each value: ∓Infinity at 0 and 1, and NaN outside them. `out` may be `uniforms`. */
export function normalQuantileBlock(uniforms: usize, out: usize, count: i32): void {
  for (let done = 0; done < count; done += BATCH) {
    const tails = convertCentre(uniforms + bytesOf(done), out + bytesOf(done), min(BATCH, count - done));
    if (tails > 0) convertTails(out + bytesOf(done), tails);
  }
}

/** One value of `normalQuantileBlock`, with the same bits. */
export function normalQuantile(u: f64): f64 {
  v128.store(SINGLE, f64x2(u, 0.5));
  normalQuantileBlock(SINGLE, SINGLE, 1);
  return load<f64>(SINGLE);
}
