// MT19937 (Matsumoto and Nishimura 1998) where `Word` is u32, and MT19937-64 (Nishimura 2000) where it is u64.
// Twisting and tempering both work on a vector of words at a time.
import { VECTOR_BYTES } from "../kernel/memory";

/** Both have a block of 19,968 bits. After it comes the number of its words that have been used. */
const BLOCK_BYTES: usize = 2496;
const USED = BLOCK_BYTES;

// The twist's matrix, the bits taken from the first of two words, and the tempering masks d, b and c. They are loaded
// before each loop, because V8 would rebuild literals inside it.
const MASKS_32 = memory.data<u32>([0x9908b0df, 0x80000000, 0xffffffff, 0x9d2c5680, 0xefc60000]);
const MASKS_64 = memory.data<u64>([
  0xb5026f5aa96619e9, 0xffffffff80000000, 0x5555555555555555, 0x71d67fffeda60000, 0xfff7eee000000000,
]);
const enum Mask {
  Matrix,
  Upper,
  D,
  B,
  C,
}

/** @inline */
function isLong<Word>(): bool {
  return sizeof<Word>() == 8;
}

/** @inline */
function mask<Word>(which: Mask): v128 {
  return v128.load_splat<Word>((isLong<Word>() ? MASKS_64 : MASKS_32) + usize(which) * sizeof<Word>());
}

/** Renews the words from `at` up to `end`, each from itself, the next one, and the one `reach` bytes away. */
function twistRun<Word>(at: usize, end: usize, reach: isize): void {
  const matrix = mask<Word>(Mask.Matrix);
  const upper = mask<Word>(Mask.Upper);
  for (; at < end; at += VECTOR_BYTES) {
    const next = v128.load(at + sizeof<Word>());
    const joined = v128.bitselect(v128.load(at), next, upper);
    const lowBits = i32x4.shr_s(i32x4.shl(next, 31), 31);
    const odd = isLong<Word>() ? v128.shuffle<u32>(lowBits, lowBits, 0, 0, 2, 2) : lowBits;
    v128.store(at, v128.xor(v128.xor(v128.load(at + reach), v128.shr<Word>(joined, 1)), v128.and(odd, matrix)));
  }
}

function twist<Word>(state: usize): void {
  const reach: usize = isLong<Word>() ? 156 * 8 : 397 * 4;
  const wrap = state + ((BLOCK_BYTES - reach + VECTOR_BYTES - 1) & ~(VECTOR_BYTES - 1));
  twistRun<Word>(state, state + VECTOR_BYTES, reach);
  // Loads that run off the end of the block must see its new start.
  v128.store(state, v128.load(state), BLOCK_BYTES);
  twistRun<Word>(state + VECTOR_BYTES, wrap, reach);
  twistRun<Word>(wrap, state + BLOCK_BYTES, reach - BLOCK_BYTES);
  v128.store(state, i32x4.splat(0), USED);
}

/** @inline */
function temper<Word>(y: v128, d: v128, b: v128, c: v128): v128 {
  y = v128.xor(y, isLong<Word>() ? v128.and(i64x2.shr_u(y, 29), d) : i32x4.shr_u(y, 11));
  y = v128.xor(y, v128.and(isLong<Word>() ? i64x2.shl(y, 17) : i32x4.shl(y, 7), b));
  y = v128.xor(y, v128.and(isLong<Word>() ? i64x2.shl(y, 37) : i32x4.shl(y, 15), c));
  return v128.xor(y, isLong<Word>() ? i64x2.shr_u(y, 43) : i32x4.shr_u(y, 18));
}

function temperRun<Word>(words: usize, out: usize, bytes: u32): void {
  const d = mask<Word>(Mask.D);
  const b = mask<Word>(Mask.B);
  const c = mask<Word>(Mask.C);
  let at: usize = 0;
  for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
    v128.store(out + at, temper<Word>(v128.load(words + at), d, b, c));
  }
  for (; at < bytes; at += sizeof<Word>()) {
    v128.store_lane<Word>(out + at, temper<Word>(v128.load(words + at), d, b, c), 0);
  }
}

function generate<Word>(state: usize, out: usize, count: i32): void {
  for (const end = out + usize(count) * sizeof<Word>(); out < end;) {
    if (load<usize>(state, USED) * sizeof<Word>() == BLOCK_BYTES) twist<Word>(state);
    const start = load<usize>(state, USED) * sizeof<Word>();
    const bytes = min(end - out, BLOCK_BYTES - start);
    temperRun<Word>(state + start, out, bytes);
    store<usize>(state, (start + bytes) / sizeof<Word>(), USED);
    out += bytes;
  }
}

function generate32(state: usize, constants: usize, out: usize, count: i32): void {
  generate<u32>(state, out, count);
}

function generate64(state: usize, constants: usize, out: usize, count: i32): void {
  generate<u64>(state, out, count);
}

export function mt19937Kernel(): u32 {
  return generate32.index;
}

export function mt19937LongKernel(): u32 {
  return generate64.index;
}

export function renewMt19937(state: usize): void {
  twist<u32>(state);
}

export function renewMt19937Long(state: usize): void {
  twist<u64>(state);
}
