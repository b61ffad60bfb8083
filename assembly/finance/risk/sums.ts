// Sums over the paths of a block. They read no lane past `count`. Each keeps four running sums, because one would wait
// on its own last addition.
import { bytesOf, DOUBLE_BYTES, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { add, firstLanes, mul, mulAdd, secondLanes, splat, sumLanes } from "../../numerics/simd";

export function sumBlock(x: usize, count: i32): f64 {
  const end = x + bytesOf(count);
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (; x + 4 * VECTOR_BYTES <= end; x += 4 * VECTOR_BYTES) {
    a = add(a, v128.load(x));
    b = add(b, v128.load(x, VECTOR_BYTES));
    c = add(c, v128.load(x, 2 * VECTOR_BYTES));
    d = add(d, v128.load(x, 3 * VECTOR_BYTES));
  }
  let sum = sumLanes(add(add(a, b), add(c, d)));
  for (; x < end; x += DOUBLE_BYTES) sum += load<f64>(x);
  return sum;
}

export function sumProducts(x: usize, y: usize, count: i32): f64 {
  const end = x + bytesOf(count);
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (; x + 4 * VECTOR_BYTES <= end; x += 4 * VECTOR_BYTES, y += 4 * VECTOR_BYTES) {
    a = mulAdd(v128.load(x), v128.load(y), a);
    b = mulAdd(v128.load(x, VECTOR_BYTES), v128.load(y, VECTOR_BYTES), b);
    c = mulAdd(v128.load(x, 2 * VECTOR_BYTES), v128.load(y, 2 * VECTOR_BYTES), c);
    d = mulAdd(v128.load(x, 3 * VECTOR_BYTES), v128.load(y, 3 * VECTOR_BYTES), d);
  }
  let sum = sumLanes(add(add(a, b), add(c, d)));
  for (; x < end; x += DOUBLE_BYTES, y += DOUBLE_BYTES) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

/**
 * Adds scale · (x, x · y) to the pair of doubles at each lane's byte offset in `places`. Neighbours often share a pair,
 * so even and odd lanes have a table each.
 */
export function scatterPieces(
  even: usize,
  odd: usize,
  places: usize,
  x: usize,
  y: usize,
  count: i32,
  scale: f64,
): void {
  const scales = splat(scale);
  for (let i = 0; i < count; i += 2) {
    const values = mul(v128.load(x + bytesOf(i)), scales);
    const slopes = mul(values, v128.load(y + bytesOf(i)));
    const first = even + getInt(places, i);
    v128.store(first, add(v128.load(first), firstLanes(values, slopes)));
    if (i + 1 == count) return;
    const second = odd + getInt(places, i + 1);
    v128.store(second, add(v128.load(second), secondLanes(values, slopes)));
  }
}

/** The transpose of `scatterPieces`: adds scale · x · (a + b · y) to `out`, for each lane's pair (a, b). */
export function gatherPieces(
  pieces: usize,
  places: usize,
  x: usize,
  y: usize,
  out: usize,
  count: i32,
  scale: f64,
): void {
  const scales = splat(scale);
  for (let i = 0; i < count; i += 2) {
    const at = bytesOf(i);
    const first = v128.load(pieces + getInt(places, i));
    const second = v128.load(pieces + getInt(places, i + 1));
    const line = mulAdd(secondLanes(first, second), v128.load(y + at), firstLanes(first, second));
    v128.store(out + at, mulAdd(mul(v128.load(x + at), scales), line, v128.load(out + at)));
  }
}
