// Jumps for a recurrence on words that is linear over GF(2) (Haramoto et al. 2008). If x^n modulo its characteristic
// polynomial is a sum of powers x^t, then the state n steps on is the same sum of the states t steps on.
import { bytesOf, getInt, setInt, VECTOR_BYTES } from "../kernel/memory";

/** The square of 32 coefficients: each bit moves to twice its place. */
function spread(half: u64): u64 {
  half = (half | (half << 16)) & 0x0000ffff0000ffff;
  half = (half | (half << 8)) & 0x00ff00ff00ff00ff;
  half = (half | (half << 4)) & 0x0f0f0f0f0f0f0f0f;
  half = (half | (half << 2)) & 0x3333333333333333;
  return (half | (half << 1)) & 0x5555555555555555;
}

const VECTOR_BITS = 128;

/** 128 coefficients from bit `shift` of `low`, for a shift up to 63. `next` starts a word higher. @inline */
function shiftedDown(low: v128, next: v128, shift: i32): v128 {
  return v128.or(i64x2.shr_u(low, shift), i64x2.shl(i64x2.shl(next, 1), 63 - shift));
}

/** The quotient is kept at all eight bit shifts, `stride` bytes apart, so that any 128 coefficients are one load. */
function storeShifts(at: usize, stride: usize, low: v128): void {
  const next = v128.shuffle<u64>(low, v128.load(at + VECTOR_BYTES), 1, 2);
  for (let shift = 0; shift < 8; shift++) v128.store(at + usize(shift) * stride, shiftedDown(low, next, shift));
}

/** The 128 coefficients from `power` up of the quotient times the terms from `first` to before `end`. */
function timesTerms(quotient: usize, stride: usize, power: i32, terms: usize, first: i32, end: i32): v128 {
  let sum = i64x2.splat(0);
  for (let i = first; i < end; i++) {
    const from = power - getInt(terms, i);
    sum = v128.xor(sum, v128.load(quotient + usize(from & 7) * stride + usize(from >> 3)));
  }
  return sum;
}

/**
 * Squares `polynomial`, and multiplies it by x if `timesX` is 1, modulo x^degree plus the powers at `terms`, which rise.
 * The degree is no multiple of 64, and exceeds the last term by 128 or more. `scratch` has room for ten times the
 * polynomial, and 80 words more.
 */
export function squareBinaryPolynomial(
  polynomial: usize,
  timesX: i32,
  degree: i32,
  terms: usize,
  termCount: i32,
  scratch: usize,
): void {
  const top = degree >> 6;
  const square = scratch;
  const stride = bytesOf(top + 8);
  const quotient = square + 2 * stride + VECTOR_BYTES;
  memory.fill(square + bytesOf(2 * top), 0, bytesOf(16));
  let squareBits = 0;
  for (let i = 0; i < 2 * (top + 1); i++) {
    const word = spread(load<u32>(polynomial + 4 * usize(i))) << u64(timesX);
    store<u64>(square + bytesOf(i), word);
    if (word) squareBits = 64 * (i + 1);
  }

  // Long division, a vector at a time from the top. Each vector gathers its terms in a register: scattering them to
  // memory instead waits on the last store at each term. Only the terms that meet the quotient are visited.
  const quotientBits = (max(squareBits - degree, 0) + VECTOR_BITS - 1) & -VECTOR_BITS;
  const zero = i64x2.splat(0);
  for (let shift: usize = 0; shift < 8; shift++) v128.store(quotient + shift * stride + usize(quotientBits >> 3), zero);
  let first = termCount;
  for (let power = quotientBits - VECTOR_BITS; power >= 0; power -= VECTOR_BITS) {
    while (first > 0 && degree + power - getInt(terms, first - 1) < quotientBits) first--;
    const high = square + bytesOf(top + (power >> 6));
    const own = shiftedDown(v128.load(high), v128.load(high, 8), degree & 63);
    const carried = timesTerms(quotient, stride, degree + power, terms, first, termCount);
    storeShifts(quotient + usize(power >> 3), stride, v128.xor(own, carried));
  }
  storeShifts(quotient - VECTOR_BYTES, stride, zero);

  let end = termCount;
  for (let power = degree & -VECTOR_BITS; power >= 0; power -= VECTOR_BITS) {
    while (first > 0 && power - getInt(terms, first - 1) < quotientBits) first--;
    while (end > 0 && getInt(terms, end - 1) >= power + VECTOR_BITS) end--;
    const at = square + usize(power >> 3);
    v128.store(at, v128.xor(v128.load(at), timesTerms(quotient, stride, power, terms, first, end)));
  }
  memory.copy(polynomial, square, bytesOf(top));
  store<u64>(polynomial + bytesOf(top), load<u64>(square + bytesOf(top)) & ((u64(1) << u64(degree & 63)) - 1));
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
function buildTables(tile: usize, wordBytes: u32): void {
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
function listStarts(coefficients: usize, count: i32, wordBytes: u32): i32 {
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
  wordBytes: u32,
  sum: usize,
  bytes: u32,
): void {
  const tileWords = i32(TILE_BYTES / wordBytes);
  for (let first = 0; first < degree; first += tileWords) {
    buildTables(sequence + usize(first) * wordBytes, wordBytes);
    const listed = listStarts(polynomial + usize(first >> 3), min(tileWords, degree - first), wordBytes);
    for (let strip: usize = 0; strip < bytes; strip += STRIP_BYTES) addStrip(sum + strip, strip, listed);
  }
}
