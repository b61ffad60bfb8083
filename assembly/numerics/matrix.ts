import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../kernel/memory";
import { mulAdd, splat } from "./simd";

/** out = Σ weights[j] · line j, over `terms` lines of `bytes` bytes. */
function combineLines(weights: usize, terms: i32, x: usize, lineBytes: u32, out: usize, bytes: u32): void {
  const end = weights + bytesOf(terms);
  let at: usize = 0;
  // Four sums at once hide the latency of the additions. Both loops add in the same order, so they give the same bits.
  for (; at + 4 * VECTOR_BYTES <= bytes; at += 4 * VECTOR_BYTES) {
    let first = splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let term = weights, line = x + at; term < end; term += DOUBLE_BYTES, line += lineBytes) {
      const weight = v128.load64_splat(term);
      first = mulAdd(v128.load(line), weight, first);
      second = mulAdd(v128.load(line, VECTOR_BYTES), weight, second);
      third = mulAdd(v128.load(line, 2 * VECTOR_BYTES), weight, third);
      fourth = mulAdd(v128.load(line, 3 * VECTOR_BYTES), weight, fourth);
    }
    v128.store(out + at, first);
    v128.store(out + at, second, VECTOR_BYTES);
    v128.store(out + at, third, 2 * VECTOR_BYTES);
    v128.store(out + at, fourth, 3 * VECTOR_BYTES);
  }
  for (; at < bytes; at += VECTOR_BYTES) {
    let sum = splat(0);
    for (let term = weights, line = x + at; term < end; term += DOUBLE_BYTES, line += lineBytes) {
      sum = mulAdd(v128.load(line), v128.load64_splat(term), sum);
    }
    v128.store(out + at, sum);
  }
}

/** out = matrix · x, for `count` vectors side by side: entry i of each is in the line at i · `lineBytes`. */
export function multiplyLines(matrix: usize, size: i32, x: usize, out: usize, lineBytes: u32, count: i32): void {
  for (let i = 0; i < size; i++) {
    combineLines(matrix + bytesOf(i * size), size, x, lineBytes, out + usize(i) * lineBytes, bytesOf(count));
  }
}

/** `multiplyLines` for a lower triangular matrix. Here `out` may be `x`. */
export function multiplyLinesLower(matrix: usize, size: i32, x: usize, out: usize, lineBytes: u32, count: i32): void {
  for (let i = size - 1; i >= 0; i--) {
    combineLines(matrix + bytesOf(i * size), i + 1, x, lineBytes, out + usize(i) * lineBytes, bytesOf(count));
  }
}
