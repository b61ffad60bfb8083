import { bytesOf, VECTOR_BYTES } from "../kernel/memory";

/**
 * out[i] = Σ sign(values[i] − values[i + k]) over k from `first` to `last`: a rank among a few neighbours, around zero.
 * `values` goes on for `last` entries past `count`.
 */
export function rankAmongNeighbours(values: usize, count: i32, first: i32, last: i32, out: usize): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const x = v128.load(values + at);
    // A comparison that holds gives −1.
    let sums = i64x2.splat(0);
    for (let k = first; k <= last; k++) {
      const other = v128.load(values + at + bytesOf(k));
      sums = i64x2.add(sums, i64x2.sub(f64x2.lt(x, other), f64x2.gt(x, other)));
    }
    v128.store(out + at, f64x2.convert_low_i32x4_s(i32x4.shuffle(sums, sums, 0, 2, 0, 2)));
  }
}
