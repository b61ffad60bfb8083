// A digital sequence in base 2 under a nested scramble (Owen 1995), done by hashing (Laine and Karras 2011).
//
// Digits are kept mirrored, the leading one in bit 0. A product or a sum then changes each digit by a function of the
// digits before it, which is what nesting means. `directions` has a row for each bit of the index, and a spare one.
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { nextWord, Stream, wordsToUniforms } from "../random/stream";

const LANES = 4;
/** @shared */
const KEY_COUNT: usize = 6;
/** Keys are grouped by four coordinates, one to a lane. @shared */
const KEY_GROUP_BYTES = KEY_COUNT * 16;
const FIRST_FACTOR: usize = 0 * VECTOR_BYTES;
const FIRST_OFFSET: usize = 1 * VECTOR_BYTES;
const QUADRATIC_OFFSET: usize = 2 * VECTOR_BYTES;
const SECOND_FACTOR: usize = 3 * VECTOR_BYTES;
const SECOND_OFFSET: usize = 4 * VECTOR_BYTES;
const TAIL_OFFSET: usize = 5 * VECTOR_BYTES;

const NIBBLE_MASK = memory.data<u32>([0x0f0f0f0f, 0x0f0f0f0f, 0x0f0f0f0f, 0x0f0f0f0f], 16);
const MIRRORED_NIBBLES = memory.data<u8>([0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15], 16);
const MIRRORED_BYTES = memory.data<u8>([3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12], 16);
const FOUR_POINTS = memory.data(2 * 16, 16);

function keysOf(keys: usize, coordinate: i32): usize {
  return keys + usize(coordinate >> 2) * KEY_GROUP_BYTES + (usize(coordinate & 3) << 2);
}

/** Draws one coordinate's keys after another's, so that they do not depend on `dimension`. */
export function drawNestedKeys(stream: usize, keys: usize, dimension: i32): void {
  for (let coordinate = 0; coordinate < dimension; coordinate++) {
    for (let key: usize = 0; key < KEY_GROUP_BYTES; key += VECTOR_BYTES) {
      const odd = u32(key == FIRST_FACTOR || key == SECOND_FACTOR);
      store<u32>(keysOf(keys, coordinate) + key, u32(nextWord(changetype<Stream>(stream)) >> 32) | odd);
    }
  }
}

/** @inline */
function mirror(x: v128): v128 {
  const mask = v128.load(NIBBLE_MASK);
  const table = v128.load(MIRRORED_NIBBLES);
  const low = i8x16.swizzle(i32x4.shl(table, 4), v128.and(x, mask));
  const high = i8x16.swizzle(table, v128.and(i32x4.shr_u(x, 4), mask));
  return i8x16.swizzle(v128.or(low, high), v128.load(MIRRORED_BYTES));
}

/**
 * Scrambles four values. A random affine map alone gives every pair of points the law that Owen's scramble
 * does, and so the same variance, but its errors have heavy tails. The quadratic step makes them normal. @inline
 */
function scramble(
  digits: v128,
  firstFactor: v128,
  firstOffset: v128,
  quadraticOffset: v128,
  secondFactor: v128,
  secondOffset: v128,
): v128 {
  let x = i32x4.add(i32x4.mul(digits, firstFactor), firstOffset);
  const factor = i32x4.add(x, quadraticOffset);
  x = v128.xor(x, i32x4.mul(x, i32x4.add(factor, factor)));
  return i32x4.add(i32x4.mul(x, secondFactor), secondOffset);
}

/** Stores four scrambled values as doubles. @inline */
function storeCoordinates(out: usize, x: v128, tailFactor: v128, tailOffset: v128): void {
  // The digits after the 32nd come from the high bits here, which depend on all the others.
  const tail = i32x4.add(i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), tailFactor), tailOffset);
  const head = mirror(x);
  v128.store(out, wordsToUniforms(v128.shuffle<u32>(tail, head, 0, 4, 1, 5)));
  v128.store(out, wordsToUniforms(v128.shuffle<u32>(tail, head, 2, 6, 3, 7)), VECTOR_BYTES);
}

/** The digits of point `index`, in the coordinate whose first direction number is at `directions`. */
function digitsAt(directions: usize, rowBytes: u32, index: u32): u32 {
  let digits: u32 = 0;
  for (let gray = index ^ (index >> 1); gray; gray &= gray - 1) {
    digits ^= load<u32>(directions + usize(ctz(gray)) * rowBytes);
  }
  return digits;
}

/** One coordinate of whole groups of four points, from `start`, a multiple of four. */
function fillGroups(directions: usize, rowBytes: u32, keys: usize, start: u32, count: i32, out: usize): void {
  const firstFactor = v128.load32_splat(keys, FIRST_FACTOR);
  const firstOffset = v128.load32_splat(keys, FIRST_OFFSET);
  const quadraticOffset = v128.load32_splat(keys, QUADRATIC_OFFSET);
  const secondFactor = v128.load32_splat(keys, SECOND_FACTOR);
  const secondOffset = v128.load32_splat(keys, SECOND_OFFSET);
  const tailOffset = v128.load32_splat(keys, TAIL_OFFSET);
  const first = load<u32>(directions);
  const second = load<u32>(directions + rowBytes);
  let x = v128.xor(i32x4.splat(digitsAt(directions, rowBytes, start)), i32x4(0, first, first ^ second, second));
  const seconds = i32x4.splat(second);
  const end = out + bytesOf(count);
  // In one pass the chain of dependent steps is too long for the processor to overlap.
  for (let at = out; at < end; at += 2 * VECTOR_BYTES) {
    v128.store(at, scramble(x, firstFactor, firstOffset, quadraticOffset, secondFactor, secondOffset));
    // The Gray codes of points four apart differ in bit 1 and in the bit that takes the carry.
    start += LANES;
    x = v128.xor(x, v128.xor(seconds, v128.load32_splat(directions + usize(ctz(start)) * rowBytes)));
  }
  for (; out < end; out += 2 * VECTOR_BYTES) storeCoordinates(out, v128.load(out), firstFactor, tailOffset);
}

/** Writes each coordinate of `count` points as an array of its own. */
export function nestedNetColumns(
  directions: usize,
  rowBytes: u32,
  keys: usize,
  dimension: i32,
  start: u32,
  count: i32,
  out: usize,
  columnBytes: u32,
): void {
  const ragged = min(i32(-start & (LANES - 1)), count);
  for (let coordinate = 0; coordinate < dimension; coordinate++, directions += 4, out += columnBytes) {
    const own = keysOf(keys, coordinate);
    if (ragged) {
      fillGroups(directions, rowBytes, own, start & -LANES, LANES, FOUR_POINTS);
      memory.copy(out, FOUR_POINTS + bytesOf(start & (LANES - 1)), bytesOf(ragged));
    }
    fillGroups(directions, rowBytes, own, start + ragged, count - ragged, out + bytesOf(ragged));
  }
}

/** Sets `state`, a word for each coordinate, to point `index`. */
export function seekNestedNet(directions: usize, rowBytes: u32, dimension: i32, index: u32, state: usize): void {
  for (let at: usize = 0; at < usize(dimension) << 2; at += 4) {
    store<u32>(state + at, digitsAt(directions + at, rowBytes, index));
  }
}

/** Writes `count` points one after another, from the one in `state`, which is point `index`. */
export function nestedNetRows(
  directions: usize,
  rowBytes: u32,
  keys: usize,
  dimension: i32,
  state: usize,
  index: u32,
  count: i32,
  out: usize,
): void {
  for (; count > 0; count--, out += bytesOf(dimension)) {
    // Antonov and Saleev (1979): in Gray code order, the next point is one direction number away.
    const step = directions + usize(ctz(++index)) * rowBytes;
    for (let at: usize = 0, own = keys; at < usize(dimension) << 2; at += VECTOR_BYTES, own += KEY_GROUP_BYTES) {
      const digits = v128.load(state + at);
      v128.store(state + at, v128.xor(digits, v128.load(step + at)));
      const x = scramble(
        digits,
        v128.load(own, FIRST_FACTOR),
        v128.load(own, FIRST_OFFSET),
        v128.load(own, QUADRATIC_OFFSET),
        v128.load(own, SECOND_FACTOR),
        v128.load(own, SECOND_OFFSET),
      );
      storeCoordinates(out + 2 * at, x, v128.load(own, FIRST_FACTOR), v128.load(own, TAIL_OFFSET));
    }
  }
}
