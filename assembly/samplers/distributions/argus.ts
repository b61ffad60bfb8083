// ARGUS quantiles with a chi for each (Baumgarten 2023): χ²(1 − X²)/2 is Gamma(3/2) cut off at y₀ = χ²/2.
// `src/samplers/distributions/argus-inversion.ts` builds the polynomials and says what they are.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { choose, cubic, div, mul, mulAdd, splat, sub } from "../../numerics/simd";
import { nearestIndex } from "../density/indices";

/** @shared */
const ARGUS_MASS_CELLS_PER_UNIT = 8;
/** @shared */
const ARGUS_MASS_TERMS = 8;

/** How many chi are at most 1. */
export function argusCountSmall(chis: usize, count: i32): i32 {
  let small = 0;
  // Positive doubles are in the order of their bits, which compare without a branch.
  for (let i = 0; i < count; i++) small += i32(load<u64>(chis + bytesOf(i)) <= reinterpret<u64>(1.0));
  return small;
}

/** levels = (1 − u) · G(y₀). Piece i of `masses` is G in powers of chi − i / ARGUS_MASS_CELLS_PER_UNIT; the last is 1. */
export function argusLevels(
  masses: usize,
  lastPiece: i32,
  chis: usize,
  uniforms: usize,
  levels: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const chi = getDouble(chis, i);
    const index = min(nearestIndex(chi * ARGUS_MASS_CELLS_PER_UNIT), lastPiece);
    const piece = masses + bytesOf(index * ARGUS_MASS_TERMS);
    const t = chi - f64(index) / ARGUS_MASS_CELLS_PER_UNIT;
    // Even and odd powers side by side.
    const square = splat(t * t);
    const high = mulAdd(v128.load(piece, 3 * VECTOR_BYTES), square, v128.load(piece, 2 * VECTOR_BYTES));
    const sums = mulAdd(mulAdd(high, square, v128.load(piece, VECTOR_BYTES)), square, v128.load(piece));
    setDouble(
      levels,
      i,
      (1 - getDouble(uniforms, i)) * (f64x2.extract_lane(sums, 0) + t * f64x2.extract_lane(sums, 1)),
    );
  }
}

/** A polynomial of twelve terms. Estrin's scheme keeps the chain of dependent operations short. @inline */
function series(coefficients: usize, x: v128): v128 {
  const square = mul(x, x);
  const fourth = mul(square, square);
  const high = mulAdd(cubic(coefficients, 8, x, square), fourth, cubic(coefficients, 4, x, square));
  return mulAdd(high, fourth, cubic(coefficients, 0, x, square));
}

/** Turns (1 − u)^(2/3) into y / y₀, in place, where chi is at most 1. */
export function argusSmallRatios(forward: usize, backward: usize, chis: usize, powers: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const chi = v128.load(chis + at);
    const cut = mul(mul(chi, chi), splat(0.5));
    const scaled = mul(v128.load(powers + at), series(forward, cut));
    v128.store(powers + at, mul(scaled, series(backward, mul(cut, scaled))));
  }
}

/** X = √(1 − y / y₀), with y / y₀ from `ratios` where chi is at most 1, and y from `gammas` elsewhere. */
export function argusFromGammas(chis: usize, ratios: usize, gammas: usize, out: usize, count: i32): void {
  const one = splat(1);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const chi = v128.load(chis + at);
    const large = div(v128.load(gammas + at), mul(mul(chi, chi), splat(0.5)));
    const ratio = choose(f64x2.le(chi, one), v128.load(ratios + at), large);
    v128.store(out + at, f64x2.sqrt(f64x2.pmax(sub(one, ratio), splat(0))));
  }
}
