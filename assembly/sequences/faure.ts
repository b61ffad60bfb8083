// One coordinate of a digital sequence in a prime base: its digits are a matrix times the digits of the index.
import { bytesOf, DOUBLE_BYTES, getInt, setInt } from "../kernel/memory";
import { cellsToCoordinates } from "./cells";

const MAX_DIGITS = 32;
const INDEX_DIGITS = memory.data(MAX_DIGITS * 4, 4);
const DIGITS = memory.data(MAX_DIGITS * 4, 4);

/**
 * `count` values from point `start`. `matrix` has a column of `places` 32-bit words for each digit of the index, then
 * the digits of point 0. `tail` stands for all later digits.
 */
export function faureColumn(
  base: i32,
  places: i32,
  matrix: usize,
  tail: f64,
  start: u32,
  count: i32,
  out: usize,
): void {
  const columnBytes = usize(places) << 2;
  memory.copy(DIGITS, matrix + usize(places) * columnBytes, columnBytes);
  let cells = 1.0;
  for (let place = 0; place < places; place++, start /= base, cells *= base) {
    const digit: i32 = start % base;
    const column = matrix + usize(place) * columnBytes;
    setInt(INDEX_DIGITS, place, digit);
    for (let i = 0; i < places && digit > 0; i++)
      setInt(DIGITS, i, (getInt(DIGITS, i) + digit * getInt(column, i)) % base);
  }

  const end = out + bytesOf(count);
  for (let at = out; at < end; at += DOUBLE_BYTES) {
    let position: i64 = 0;
    for (let i = 0; i < places; i++) position = position * base + getInt(DIGITS, i);
    store<f64>(at, f64(position));
    // A digit of the index that wraps to 0 has also risen by 1, modulo the base.
    for (let place = 0, carry = true; carry && place < places; place++) {
      const column = matrix + usize(place) * columnBytes;
      for (let i = 0; i < places; i++) {
        const sum: u32 = getInt(DIGITS, i) + getInt(column, i);
        setInt(DIGITS, i, min<u32>(sum, sum - base));
      }
      carry = getInt(INDEX_DIGITS, place) == base - 1;
      setInt(INDEX_DIGITS, place, carry ? 0 : getInt(INDEX_DIGITS, place) + 1);
    }
  }
  cellsToCoordinates(out, count, tail, cells);
}
