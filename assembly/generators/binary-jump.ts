// Jumps for a recurrence on words that is linear over GF(2) (Haramoto et al. 2008). If x^n modulo its characteristic
// polynomial is a sum of powers x^t, then the state n steps on is the same sum of the states t steps on.
import { bytesOf, getInt, setInt, VECTOR_BYTES } from "../memory";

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
/** The sequence is taken a tile at a time, so that its tables stay in the first-level cache. */
const TILE_BYTES: usize = 2048;
/** A tile, and the longest state that can start in it. */
const TABLE_BYTES: usize = TILE_BYTES + 2560;
/** A term is added together with those among the next three powers, from a table of their sum. That halves the work. */
const FOLLOWERS = 3;
const TABLE_COUNT = 1 << FOLLOWERS;
const TABLES = memory.data(TABLE_COUNT * i32(TABLE_BYTES), 64);
/** Where in the tables a tile's terms start. */
const STARTS = memory.data(i32(TILE_BYTES) / (FOLLOWERS + 1), 16);

/** Table t is the tile, plus the tile b + 1 words on for each bit b of t. */
function buildTables(tile: usize, wordBytes: usize): void {
  memory.copy(TABLES, tile, TABLE_BYTES);
  for (let index = 1; index < TABLE_COUNT; index++) {
    const table = TABLES + usize(index) * TABLE_BYTES;
    const others = TABLES + usize(index & (index - 1)) * TABLE_BYTES;
    const added = tile + usize(ctz(index) + 1) * wordBytes;
    for (let at: usize = 0; at < TABLE_BYTES; at += VECTOR_BYTES) {
      v128.store(table + at, v128.xor(v128.load(others + at), v128.load(added + at)));
    }
  }
}

/** Lists the table entries that cover `count` coefficients, read 64 at a time. Returns how many there are. */
function listStarts(coefficients: usize, count: i32, wordBytes: usize): i32 {
  let listed = 0;
  for (let first = 0; first < count; first += 64) {
    for (let bits = load<u64>(coefficients + usize(first >> 3)); bits; listed++) {
      const power = ctz(bits);
      const table = usize((bits >> power) >> 1) & usize(TABLE_COUNT - 1);
      setInt(STARTS, listed, i32(TABLES + table * TABLE_BYTES + (usize(first) + usize(power)) * wordBytes));
      bits &= ~(u64(2 * TABLE_COUNT - 1) << power);
    }
  }
  return listed;
}

function addStrip(sum: usize, strip: usize, listed: i32): void {
  let s0 = v128.load(sum);
  let s1 = v128.load(sum, 16);
  let s2 = v128.load(sum, 32);
  let s3 = v128.load(sum, 48);
  let s4 = v128.load(sum, 64);
  let s5 = v128.load(sum, 80);
  let s6 = v128.load(sum, 96);
  let s7 = v128.load(sum, 112);
  for (let i = 0; i < listed; i++) {
    const at = usize(getInt(STARTS, i)) + strip;
    s0 = v128.xor(s0, v128.load(at));
    s1 = v128.xor(s1, v128.load(at, 16));
    s2 = v128.xor(s2, v128.load(at, 32));
    s3 = v128.xor(s3, v128.load(at, 48));
    s4 = v128.xor(s4, v128.load(at, 64));
    s5 = v128.xor(s5, v128.load(at, 80));
    s6 = v128.xor(s6, v128.load(at, 96));
    s7 = v128.xor(s7, v128.load(at, 112));
  }
  v128.store(sum, s0);
  v128.store(sum, s1, 16);
  v128.store(sum, s2, 32);
  v128.store(sum, s3, 48);
  v128.store(sum, s4, 64);
  v128.store(sum, s5, 80);
  v128.store(sum, s6, 96);
  v128.store(sum, s7, 112);
}

/**
 * Adds to `sum`, for each of the polynomial's powers t, the `bytes` of `sequence` that start at its word t. It may read
 * 5,000 bytes past the sequence, and write 128 past the sum.
 */
export function addShiftedStates(
  polynomial: usize,
  degree: i32,
  sequence: usize,
  wordBytes: usize,
  sum: usize,
  bytes: usize,
): void {
  const tileWords = i32(TILE_BYTES / wordBytes);
  for (let first = 0; first < degree; first += tileWords) {
    buildTables(sequence + usize(first) * wordBytes, wordBytes);
    const listed = listStarts(polynomial + usize(first >> 3), min(tileWords, degree - first), wordBytes);
    for (let strip: usize = 0; strip < bytes; strip += STRIP_BYTES) addStrip(sum + strip, strip, listed);
  }
}
