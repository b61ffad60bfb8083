// A digital sequence in base 2, plain or under a linear scramble with a digital shift (Matoušek 1998).
//
// The scramble is applied once, to the direction numbers. A coordinate is then kept as the bits of a double in [1, 2),
// so a value costs one exclusive or and one subtraction. `words` has a row for each bit of the index, a spare row, and
// the row of point 0.
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../kernel/memory";
import { splat, sub } from "../numerics/simd";
import { nextWord, Stream } from "../random/stream";

const DIGITS = 32;
const GROUP = 4;
const ORIGIN_ROW: usize = 33;
const ONE_BITS: u64 = 0x3ff0000000000000;
const LEADING_DIGIT: u64 = 0x0008000000000000;
const MATRIX = memory.data(DIGITS * 8, 8);

/** Makes `words` from mirrored direction numbers. With a `stream` of 0 there is no scramble. */
export function scrambleNetLinearly(
  stream: usize,
  directions: usize,
  rowBytes: u32,
  dimension: i32,
  words: usize,
): void {
  const source = changetype<Stream>(stream);
  const wordRowBytes = bytesOf(dimension);
  for (let coordinate = 0; coordinate < dimension; coordinate++, directions += 4, words += DOUBLE_BYTES) {
    // The columns of a lower triangular matrix with a unit diagonal.
    for (let digit = 0; digit < DIGITS; digit++) {
      const diagonal = LEADING_DIGIT >> digit;
      store<u64>(MATRIX + bytesOf(digit), stream ? diagonal | (nextWord(source) & (diagonal - 1)) : diagonal);
    }
    for (let row: usize = 0; row < ORIGIN_ROW; row++) {
      let word: u64 = 0;
      for (let digits = load<u32>(directions + row * rowBytes); digits; digits &= digits - 1) {
        word ^= load<u64>(MATRIX + bytesOf(ctz(digits)));
      }
      store<u64>(words + row * wordRowBytes, word);
    }
    store<u64>(words + ORIGIN_ROW * wordRowBytes, stream ? ONE_BITS | (nextWord(source) >> 12) : ONE_BITS);
  }
}

/** @inline */
function addRow(state: usize, row: usize, rowBytes: u32): void {
  for (let at: usize = 0; at < rowBytes; at += VECTOR_BYTES) {
    v128.store(state + at, v128.xor(v128.load(state + at), v128.load(row + at)));
  }
}

/** Sets `state`, a word for each coordinate, to point `index`. */
export function seekLinearNet(words: usize, dimension: i32, index: u32, state: usize): void {
  const rowBytes = bytesOf(dimension);
  memory.copy(state, words + ORIGIN_ROW * rowBytes, rowBytes);
  for (let gray = index ^ (index >> 1); gray; gray &= gray - 1) {
    addRow(state, words + usize(ctz(gray)) * rowBytes, rowBytes);
  }
}

/** Antonov and Saleev (1979): in Gray code order, the next point is one direction number away. */
function storeSingly(
  words: usize,
  rowBytes: u32,
  offset: v128,
  state: usize,
  index: u32,
  count: i32,
  out: usize,
): void {
  for (; count > 0; count--, out += rowBytes) {
    for (let at: usize = 0; at < rowBytes; at += VECTOR_BYTES) v128.store(out + at, sub(v128.load(state + at), offset));
    addRow(state, words + usize(ctz(++index)) * rowBytes, rowBytes);
  }
}

/** @inline */
function storeQuad(out: usize, low: v128, high: v128, offset: v128): void {
  v128.store(out, sub(low, offset));
  v128.store(out, sub(high, offset), VECTOR_BYTES);
}

/** Four coordinates of whole groups of four points, in registers throughout. Stores to one cache line retire in pairs. */
function storeGroups(
  words: usize,
  rowBytes: u32,
  offset: v128,
  state: usize,
  index: u32,
  count: i32,
  out: usize,
): void {
  const firstLow = v128.load(words);
  const firstHigh = v128.load(words, VECTOR_BYTES);
  const secondLow = v128.load(words + rowBytes);
  const secondHigh = v128.load(words + rowBytes, VECTOR_BYTES);
  let low = v128.load(state);
  let high = v128.load(state, VECTOR_BYTES);
  for (const end = out + usize(count) * rowBytes; out < end; out += rowBytes) {
    storeQuad(out, low, high, offset);
    storeQuad((out += rowBytes), v128.xor(low, firstLow), v128.xor(high, firstHigh), offset);
    low = v128.xor(low, secondLow);
    high = v128.xor(high, secondHigh);
    storeQuad((out += rowBytes), v128.xor(low, firstLow), v128.xor(high, firstHigh), offset);
    storeQuad((out += rowBytes), low, high, offset);
    index += GROUP;
    const row = words + usize(ctz(index)) * rowBytes;
    low = v128.xor(low, v128.load(row));
    high = v128.xor(high, v128.load(row, VECTOR_BYTES));
  }
  v128.store(state, low);
  v128.store(state, high, VECTOR_BYTES);
}

/** Writes `count` points, less `offset`, one after another from the one in `state`, which is point `index`. */
export function linearNetRows(
  words: usize,
  dimension: i32,
  offset: f64,
  state: usize,
  index: u32,
  count: i32,
  out: usize,
): void {
  const rowBytes = bytesOf(dimension);
  const offsets = splat(offset);
  const before = min(i32(-index & (GROUP - 1)), count);
  const grouped = (count - before) & -GROUP;
  const done = before + grouped;
  storeSingly(words, rowBytes, offsets, state, index, before, out);
  // Backwards, because the last four of a point may spill into the first coordinates of the next.
  for (let at = bytesOf((dimension + 3) & -4); at > 0;) {
    at -= 2 * VECTOR_BYTES;
    storeGroups(
      words + at,
      rowBytes,
      offsets,
      state + at,
      index + before,
      grouped,
      out + usize(before) * rowBytes + at,
    );
  }
  storeSingly(words, rowBytes, offsets, state, index + done, count - done, out + usize(done) * rowBytes);
}
