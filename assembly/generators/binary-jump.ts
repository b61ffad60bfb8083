// Jumps for a recurrence on words that is linear over GF(2) (Haramoto et al. 2008). If x^n modulo its characteristic
// polynomial is a sum of powers x^t, then the state n steps on is the same sum of the states t steps on.
import { bytesOf, getInt } from "../memory";

/** The square of 32 coefficients: each bit moves to twice its place. */
function spread(half: u64): u64 {
  half = (half | (half << 16)) & 0x0000ffff0000ffff;
  half = (half | (half << 8)) & 0x00ff00ff00ff00ff;
  half = (half | (half << 4)) & 0x0f0f0f0f0f0f0f0f;
  half = (half | (half << 2)) & 0x3333333333333333;
  return (half | (half << 1)) & 0x5555555555555555;
}

/** The 64 coefficients from bit `shift` of the word at `at`, for a shift from 1 to 63. @inline */
function straddling(at: usize, shift: u64): u64 {
  return (load<u64>(at) >> shift) | (load<u64>(at, 8) << (64 - shift));
}

/** Adds `word`, and what spilled from the one before, at word `index`. Both have been rotated into place. @inline */
function addRotated(at: usize, index: i32, word: u64, previous: u64, spilled: u64): void {
  store<u64>(at + bytesOf(index), load<u64>(at + bytesOf(index)) ^ word ^ ((word ^ previous) & spilled));
}

/**
 * Squares `polynomial`, and multiplies it by x if `timesX` is 1, modulo x^degree plus the powers at `terms`, which rise.
 * The degree is no multiple of 64, and exceeds the last term by 128 or more. `product` has room for the square, and
 * eight words more.
 */
export function squareBinaryPolynomial(
  polynomial: usize,
  timesX: i32,
  degree: i32,
  terms: usize,
  termCount: i32,
  product: usize,
): void {
  const top = degree >> 6;
  const shift = u64(degree & 63);
  memory.fill(product + bytesOf(2 * top), 0, bytesOf(10));
  for (let i = 0; i < 2 * (top + 1); i++) {
    store<u64>(product + bytesOf(i), spread(load<u32>(polynomial + 4 * usize(i))) << u64(timesX));
  }
  // Words above the degree are folded down together, as many as cannot land on themselves.
  const group = degree - getInt(terms, termCount - 1) >= 256 ? 4 : 2;
  for (let word = top & -group; word >= 0; word -= group) {
    const high = product + bytesOf(top + word);
    const h0 = straddling(high, shift);
    const h1 = straddling(high + bytesOf(1), shift);
    const h2 = group == 4 ? straddling(high + bytesOf(2), shift) : 0;
    const h3 = group == 4 ? straddling(high + bytesOf(3), shift) : 0;
    if ((h0 | h1 | h2 | h3) == 0) continue;
    for (let i = 0; i < termCount; i++) {
      const term = getInt(terms, i);
      const at = product + bytesOf(word + (term >> 6));
      const spilled = (u64(1) << u64(term)) - 1;
      const r0 = rotl<u64>(h0, term);
      const r1 = rotl<u64>(h1, term);
      const r2 = rotl<u64>(h2, term);
      const r3 = rotl<u64>(h3, term);
      addRotated(at, 0, r0, 0, spilled);
      addRotated(at, 1, r1, r0, spilled);
      addRotated(at, 2, r2, r1, spilled);
      addRotated(at, 3, r3, r2, spilled);
      addRotated(at, 4, 0, r3, spilled);
    }
  }
  memory.copy(polynomial, product, bytesOf(top));
  store<u64>(polynomial + bytesOf(top), load<u64>(product + bytesOf(top)) & ((u64(1) << shift) - 1));
}

/** Eight vectors of the sum stay in registers while the terms go by. */
const STRIP_BYTES: usize = 128;

/**
 * Sums, over the polynomial's powers t, the `bytes` of `sequence` that start at its word t. It works in whole strips of
 * 128 bytes, so it may read and write that much too far.
 */
export function sumShiftedStates(
  polynomial: usize,
  degree: i32,
  sequence: usize,
  wordBytes: usize,
  out: usize,
  bytes: usize,
): void {
  for (let strip: usize = 0; strip < bytes; strip += STRIP_BYTES) {
    let s0 = i64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    let s6 = s0;
    let s7 = s0;
    for (let power = 0; power < degree; power += 64) {
      const first = sequence + strip + usize(power) * wordBytes;
      for (let bits = load<u64>(polynomial + usize(power >> 3)); bits; bits &= bits - 1) {
        const at = first + usize(ctz(bits)) * wordBytes;
        s0 = v128.xor(s0, v128.load(at));
        s1 = v128.xor(s1, v128.load(at, 16));
        s2 = v128.xor(s2, v128.load(at, 32));
        s3 = v128.xor(s3, v128.load(at, 48));
        s4 = v128.xor(s4, v128.load(at, 64));
        s5 = v128.xor(s5, v128.load(at, 80));
        s6 = v128.xor(s6, v128.load(at, 96));
        s7 = v128.xor(s7, v128.load(at, 112));
      }
    }
    v128.store(out + strip, s0);
    v128.store(out + strip, s1, 16);
    v128.store(out + strip, s2, 32);
    v128.store(out + strip, s3, 48);
    v128.store(out + strip, s4, 64);
    v128.store(out + strip, s5, 80);
    v128.store(out + strip, s6, 96);
    v128.store(out + strip, s7, 112);
  }
}
