// xoshiro256++ (Blackman and Vigna 2021), alone and as four interleaved lanes.
import { bytesOf, DOUBLE_BYTES } from "../kernel/memory";
import { wordsToUniforms, wordToUniform } from "./stream";

const LANES = 4;
// In both forms word w of a lane is at lane + w · WORD_STRIDE, so that two lanes load as one vector.
const WORD_STRIDE: usize = LANES * 8;
const W0: usize = 0;
const W1: usize = WORD_STRIDE;
const W2: usize = 2 * WORD_STRIDE;
const W3: usize = 3 * WORD_STRIDE;
const SECOND_PAIR: usize = 16;
/** After the words, the four-lane form keeps the lane whose turn it is. */
const NEXT_LANE: usize = 4 * WORD_STRIDE;

function generateLane(lane: usize, constants: usize, out: usize, count: i32): void {
  let s0 = load<u64>(lane, W0);
  let s1 = load<u64>(lane, W1);
  let s2 = load<u64>(lane, W2);
  let s3 = load<u64>(lane, W3);
  for (const end = out + bytesOf(count); out < end; out += DOUBLE_BYTES) {
    store<u64>(out, rotl<u64>(s0 + s3, 23) + s0);
    const shifted = s1 << 17;
    s2 ^= s0;
    s3 ^= s1;
    s1 ^= s2;
    s0 ^= s3;
    s2 ^= shifted;
    s3 = rotl<u64>(s3, 45);
  }
  store<u64>(lane, s0, W0);
  store<u64>(lane, s1, W1);
  store<u64>(lane, s2, W2);
  store<u64>(lane, s3, W3);
}

/** @inline */
function rotateLeft(x: v128, bits: i32): v128 {
  return v128.or(i64x2.shl(x, bits), i64x2.shr_u(x, 64 - bits));
}

/** The outputs of two lanes: words if `Out` is u64, uniforms if it is f64. @inline */
function scramble<Out>(s0: v128, s3: v128): v128 {
  const words = i64x2.add(rotateLeft(i64x2.add(s0, s3), 23), s0);
  return isFloat<Out>() ? wordsToUniforms(words) : words;
}

/** Steps all four lanes until `out` reaches `end`: a is lanes 0 and 1, b is lanes 2 and 3. */
function generateRows<Out>(state: usize, out: usize, end: usize): void {
  const second = state + SECOND_PAIR;
  let a0 = v128.load(state, W0);
  let a1 = v128.load(state, W1);
  let a2 = v128.load(state, W2);
  let a3 = v128.load(state, W3);
  let b0 = v128.load(second, W0);
  let b1 = v128.load(second, W1);
  let b2 = v128.load(second, W2);
  let b3 = v128.load(second, W3);
  for (; out < end; out += WORD_STRIDE) {
    v128.store(out, scramble<Out>(a0, a3));
    v128.store(out, scramble<Out>(b0, b3), SECOND_PAIR);
    const aShifted = i64x2.shl(a1, 17);
    const bShifted = i64x2.shl(b1, 17);
    a2 = v128.xor(a2, a0);
    b2 = v128.xor(b2, b0);
    a3 = v128.xor(a3, a1);
    b3 = v128.xor(b3, b1);
    a1 = v128.xor(a1, a2);
    b1 = v128.xor(b1, b2);
    a0 = v128.xor(a0, a3);
    b0 = v128.xor(b0, b3);
    a2 = v128.xor(a2, aShifted);
    b2 = v128.xor(b2, bShifted);
    a3 = rotateLeft(a3, 45);
    b3 = rotateLeft(b3, 45);
  }
  v128.store(state, a0, W0);
  v128.store(state, a1, W1);
  v128.store(state, a2, W2);
  v128.store(state, a3, W3);
  v128.store(second, b0, W0);
  v128.store(second, b1, W1);
  v128.store(second, b2, W2);
  v128.store(second, b3, W3);
}

function generateInterleaved<Out>(state: usize, out: usize, count: i32): void {
  let lane = load<i32>(state, NEXT_LANE);
  const end = out + bytesOf(count);
  while (out < end) {
    const wholeRows = (end - out) & ~(WORD_STRIDE - 1);
    if (lane == 0 && wholeRows) {
      generateRows<Out>(state, out, out + wholeRows);
      out += wholeRows;
    } else {
      generateLane(state + bytesOf(lane), 0, out, 1);
      if (isFloat<Out>()) store<f64>(out, wordToUniform(load<u64>(out)));
      lane = (lane + 1) & (LANES - 1);
      out += DOUBLE_BYTES;
    }
  }
  store<i32>(state, lane, NEXT_LANE);
}

function generateWords(state: usize, constants: usize, out: usize, count: i32): void {
  generateInterleaved<u64>(state, out, count);
}

function generateUniforms(state: usize, constants: usize, out: usize, count: i32): void {
  generateInterleaved<f64>(state, out, count);
}

export function xoshiro256Kernel(): u32 {
  return generateLane.index;
}

export function xoshiro256x4Kernel(): u32 {
  return generateWords.index;
}

export function xoshiro256x4UniformKernel(): u32 {
  return generateUniforms.index;
}

// Jumps (Haramoto et al. 2008): n steps are the polynomial x^n, modulo the characteristic one, applied to the state.

const DEGREE = 256;
const POLYNOMIAL_BYTES: usize = DEGREE / 8;
/** The characteristic polynomial without its leading term, lowest bits first. */
const CHARACTERISTIC = memory.data<u64>([
  0x9d116f2bb0f0f001, 0x0280002bcefd1a5e, 0x04b4edcf26259f85, 0x0003c03c3f3ecb19,
]);
/** x^(2^k) for each k, worked out as far as has been needed. */
const JUMPS = memory.data(DEGREE * (DEGREE / 8), 16);
let knownJumps = 0;

/** All ones if the polynomial has the term x^power, else zero. */
function termMask(polynomial: usize, power: i32): u64 {
  return 0 - ((load<u64>(polynomial + bytesOf(power >> 6)) >> u64(power & 63)) & 1);
}

function squarePolynomial(polynomial: usize, out: usize): void {
  let p0: u64 = 0;
  let p1: u64 = 0;
  let p2: u64 = 0;
  let p3: u64 = 0;
  for (let power = DEGREE - 1; power >= 0; power--) {
    const overflow = 0 - (p3 >> 63);
    const term = termMask(polynomial, power);
    p3 = ((p3 << 1) | (p2 >> 63)) ^ (overflow & load<u64>(CHARACTERISTIC, 24)) ^ (term & load<u64>(polynomial, 24));
    p2 = ((p2 << 1) | (p1 >> 63)) ^ (overflow & load<u64>(CHARACTERISTIC, 16)) ^ (term & load<u64>(polynomial, 16));
    p1 = ((p1 << 1) | (p0 >> 63)) ^ (overflow & load<u64>(CHARACTERISTIC, 8)) ^ (term & load<u64>(polynomial, 8));
    p0 = (p0 << 1) ^ (overflow & load<u64>(CHARACTERISTIC)) ^ (term & load<u64>(polynomial));
  }
  store<u64>(out, p0);
  store<u64>(out, p1, 8);
  store<u64>(out, p2, 16);
  store<u64>(out, p3, 24);
}

function jumpPolynomial(log2Steps: i32): usize {
  for (; knownJumps <= log2Steps; knownJumps++) {
    const next = JUMPS + usize(knownJumps) * POLYNOMIAL_BYTES;
    if (knownJumps == 0) store<u64>(next, 0b10);
    else squarePolynomial(next - POLYNOMIAL_BYTES, next);
  }
  return JUMPS + usize(log2Steps) * POLYNOMIAL_BYTES;
}

/** Moves the lane at `pair`, and the one after it, on by 2^log2Steps steps. */
function jumpPair(pair: usize, log2Steps: i32): void {
  const polynomial = jumpPolynomial(log2Steps);
  let s0 = v128.load(pair, W0);
  let s1 = v128.load(pair, W1);
  let s2 = v128.load(pair, W2);
  let s3 = v128.load(pair, W3);
  let sum0 = i64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (let power = 0; power < DEGREE; power++) {
    const term = i64x2.splat(termMask(polynomial, power));
    sum0 = v128.xor(sum0, v128.and(s0, term));
    sum1 = v128.xor(sum1, v128.and(s1, term));
    sum2 = v128.xor(sum2, v128.and(s2, term));
    sum3 = v128.xor(sum3, v128.and(s3, term));
    const shifted = i64x2.shl(s1, 17);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = rotateLeft(s3, 45);
  }
  v128.store(pair, sum0, W0);
  v128.store(pair, sum1, W1);
  v128.store(pair, sum2, W2);
  v128.store(pair, sum3, W3);
}

// A jump is linear, so one that is made often is tabulated: the jumped state is a sum of one entry for each group of
// four bits. That takes a tenth of the time.

const LANE_BYTES: usize = DEGREE / 8;
const GROUP_BYTES: usize = 16 * LANE_BYTES;
const TABLE = memory.data((DEGREE / 4) * i32(GROUP_BYTES), 64);
const UNIT_STATES = memory.data(i32(NEXT_LANE), 16);
/** Building the table costs about as much as this many jumps of a pair. */
const USES_BEFORE_TABLE: u8 = 255;
/** For each power of two, the jumps by it since the table was last built. */
const USES = memory.data(DEGREE);
let tabulated = -1;

function tabulateJump(log2Steps: i32): void {
  for (let bit: usize = 0; bit < usize(DEGREE); bit++) {
    memory.fill(UNIT_STATES, 0, NEXT_LANE);
    store<u64>(UNIT_STATES + (bit >> 6) * WORD_STRIDE, u64(1) << u64(bit & 63));
    jumpPair(UNIT_STATES, log2Steps);
    // The entries that have this bit as their highest are the earlier ones plus its image.
    const group = TABLE + (bit >> 2) * GROUP_BYTES;
    const earlier = LANE_BYTES << (bit & 3);
    for (let at: usize = 0; at < earlier; at += DOUBLE_BYTES) {
      const word = (at % LANE_BYTES) / DOUBLE_BYTES;
      store<u64>(group + earlier + at, load<u64>(group + at) ^ load<u64>(UNIT_STATES + word * WORD_STRIDE));
    }
  }
  memory.fill(USES, 0, DEGREE);
  tabulated = log2Steps;
}

function jumpByTable(lane: usize): void {
  let low = i64x2.splat(0);
  let high = low;
  let group = TABLE;
  for (let word = lane; word <= lane + W3; word += WORD_STRIDE) {
    for (let byte = word; byte < word + DOUBLE_BYTES; byte++, group += 2 * GROUP_BYTES) {
      const bits = usize(load<u8>(byte));
      const first = group + (bits & 15) * LANE_BYTES;
      const second = group + GROUP_BYTES + (bits >> 4) * LANE_BYTES;
      low = v128.xor(low, v128.xor(v128.load(first), v128.load(second)));
      high = v128.xor(high, v128.xor(v128.load(first, SECOND_PAIR), v128.load(second, SECOND_PAIR)));
    }
  }
  v128.store64_lane(lane + W0, low, 0);
  v128.store64_lane(lane + W1, low, 1);
  v128.store64_lane(lane + W2, high, 0);
  v128.store64_lane(lane + W3, high, 1);
}

/** Moves the first `pairs` pairs of lanes on by 2^log2Steps steps. */
export function jumpXoshiro256(state: usize, pairs: i32, log2Steps: i32): void {
  for (const end = state + usize(pairs) * SECOND_PAIR; state < end; state += SECOND_PAIR) {
    if (log2Steps == tabulated) {
      jumpByTable(state);
      jumpByTable(state + DOUBLE_BYTES);
    } else {
      jumpPair(state, log2Steps);
      const uses = load<u8>(USES + log2Steps) + 1;
      store<u8>(USES + log2Steps, uses);
      if (uses == USES_BEFORE_TABLE) tabulateJump(log2Steps);
    }
  }
}
