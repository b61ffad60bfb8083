// One coordinate of Halton's sequence (1960): the digits of the index, mirrored about the radix point.
//
// The scramble permutes each digit at random (Owen 2017). To keep it small, a base has one shuffled table, and each
// digit after the first is then multiplied and shifted modulo the base. Positions are whole numbers in doubles, so a
// value does not depend on the point that the call started from.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setDouble, setInt } from "../kernel/memory";
import { nextUniform, Stream } from "../random/stream";
import { cellsToCoordinates } from "./cells";

const MAX_DIGITS = 32;
const INDICES = 4294967296.0;

// The layout of one base's scramble: the uniform that stands for all later digits, each digit's map, and the table.
const TAIL: usize = 0;
const FACTORS: usize = TAIL + DOUBLE_BYTES;
const SHIFTS: usize = FACTORS + 2 * MAX_DIGITS;
const SHUFFLED: usize = SHIFTS + 2 * MAX_DIGITS;

const DIGITS = memory.data(MAX_DIGITS * 4, 4);
const WEIGHTS = memory.data(MAX_DIGITS * 8, 8);
/** Entry i is what the digits from i on add to the position. */
const SUMS = memory.data((MAX_DIGITS + 1) * 8, 8);

export function haltonScrambleBytes(base: i32): u32 {
  return (SHUFFLED + 2 * usize(base) + 7) & -8;
}

function entry(table: usize, index: i32): usize {
  return table + 2 * usize(index);
}

function digitCount(base: i32): i32 {
  let count = 0;
  for (let cells = 1.0; cells < INDICES; cells *= base) count++;
  return count;
}

function below(stream: Stream, bound: i32): i32 {
  return i32(nextUniform(stream) * bound);
}

export function drawHaltonScramble(address: usize, base: i32, scramble: usize): void {
  const stream = changetype<Stream>(address);
  store<f64>(scramble, nextUniform(stream), TAIL);
  for (let place = digitCount(base) - 1; place > 0; place--) {
    store<u16>(entry(scramble + FACTORS, place), 1 + below(stream, base - 1));
    store<u16>(entry(scramble + SHIFTS, place), below(stream, base));
  }
  // Fisher and Yates, inside out.
  for (let digit = 0; digit < base; digit++) {
    const other = entry(scramble + SHUFFLED, below(stream, digit + 1));
    store<u16>(entry(scramble + SHUFFLED, digit), load<u16>(other));
    store<u16>(other, digit);
  }
}

/** @inline */
function shuffled(scramble: usize, digit: i32): i32 {
  return scramble ? load<u16>(entry(scramble + SHUFFLED, digit)) : digit;
}

/** Brings the sums up to date, from digit `highest` down to the second. @inline */
function updateSums(base: i32, scramble: usize, highest: i32): void {
  for (let place = highest; place > 0; place--) {
    let digit: u32 = shuffled(scramble, getInt(DIGITS, place));
    if (scramble) {
      digit = (digit * load<u16>(entry(scramble + FACTORS, place)) + load<u16>(entry(scramble + SHIFTS, place))) % base;
    }
    setDouble(SUMS, place, getDouble(SUMS, place + 1) + f64(digit) * getDouble(WEIGHTS, place));
  }
}

/** `count` values from point `start`. With a `scramble` of 0 they are plain. */
export function haltonColumn(base: i32, scramble: usize, start: u32, count: i32, out: usize): void {
  const places = digitCount(base);
  let cells = 1.0;
  for (let place = 0; place < places; place++, start /= base, cells *= base) {
    setInt(DIGITS, place, start % base);
    setDouble(WEIGHTS, places - 1 - place, cells);
  }
  setDouble(SUMS, places, 0);
  updateSums(base, scramble, places - 1);

  const leadingWeight = getDouble(WEIGHTS, 0);
  const end = out + bytesOf(count);
  for (let at = out, digit = getInt(DIGITS, 0); ; digit = 0) {
    const rest = getDouble(SUMS, 1);
    for (; digit < base && at < end; digit++, at += DOUBLE_BYTES) {
      store<f64>(at, f64(shuffled(scramble, digit)) * leadingWeight + rest);
    }
    if (at == end) break;
    let place = 1;
    for (; getInt(DIGITS, place) == base - 1; place++) setInt(DIGITS, place, 0);
    setInt(DIGITS, place, getInt(DIGITS, place) + 1);
    updateSums(base, scramble, place);
  }
  cellsToCoordinates(out, count, scramble ? load<f64>(scramble, TAIL) : 0, cells);
}
