// The quick step of a ziggurat, in bulk. A word's low bits choose a layer, and its top 52 bits make a double in
// [base, 2·base). That, less an offset and times the layer's width, is a draw if it is under the layer above.
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../../kernel/memory";
import { firstLanes, mul, secondLanes, sub } from "../../numerics/simd";
import { readyCells, Stream } from "../../random/stream";

export const LAYERS = 1024;

/** Stores two words, found at two addresses, as points of their layers. Returns a mask of those that are draws. @inline */
export function storePoints(
  words: v128,
  firstWord: usize,
  secondWord: usize,
  out: usize,
  widths: usize,
  base: v128,
  offset: v128,
): v128 {
  // One load fetches a layer's width and the next one's.
  const first = v128.load(widths + bytesOf(load<i32>(firstWord) & (LAYERS - 1)));
  const second = v128.load(widths + bytesOf(load<i32>(secondWord) & (LAYERS - 1)));
  const x = mul(sub(v128.or(i64x2.shr_u(words, 12), base), offset), firstLanes(first, second));
  v128.store(out, x);
  return f64x2.lt(f64x2.abs(x), secondLanes(first, second));
}

/** @inline */
function storePair(words: usize, out: usize, widths: usize, base: v128, offset: v128): v128 {
  return storePoints(v128.load(words), words, words + DOUBLE_BYTES, out, widths, base, offset);
}

/** Turns words into draws, four at a time, up to the first that needs a test. Returns the bytes done. @inline */
function convertRun(words: usize, out: usize, bytes: u32, widths: usize, base: v128, offset: v128): usize {
  if (bytes < 2 * VECTOR_BYTES) return 0;
  const last = bytes - 2 * VECTOR_BYTES;
  // The last four overlap those before them, which spares the few words that are left over from going singly.
  for (let at: usize = 0; ; at = min(at + 2 * VECTOR_BYTES, last)) {
    const first = storePair(words + at, out + at, widths, base, offset);
    const second = storePair(words + at + VECTOR_BYTES, out + at + VECTOR_BYTES, widths, base, offset);
    if (i64x2.bitmask(v128.and(first, second)) != 0b11) {
      return at + bytesOf(ctz(~(i64x2.bitmask(first) | (i64x2.bitmask(second) << 2))));
    }
    if (at == last) break;
  }
  return bytes;
}

/** Writes draws from `out` on until `end`, or until one must be made singly. Returns where it stopped. @inline */
export function takeQuickDraws(stream: Stream, out: usize, end: usize, widths: usize, base: v128, offset: v128): usize {
  while (out < end && !stream.toUniforms) {
    const ready = bytesOf(readyCells(stream, i32((end - out) / DOUBLE_BYTES)));
    const done = convertRun(stream.cursor, out, ready, widths, base, offset);
    stream.cursor += done;
    out += done;
    if (done < ready) break;
  }
  return out;
}
