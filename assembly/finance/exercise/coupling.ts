// Ties one block's random numbers to another's, for measuring a bias.
import { bytesOf, getDouble, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { choose, splat } from "../../numerics/simd";

/** In each of `rows` rows, run r of `width` lanes of `out` becomes lane `lanes[r]` of `x`. The width is even. */
export function repeatLanes(x: usize, out: usize, rows: i32, lanes: usize, runs: i32, width: i32): void {
  for (let row = 0; row < rows; row++, x += ROW_BYTES, out += ROW_BYTES) {
    for (let run = 0, at = out; run < runs; run++) {
      const value = splat(getDouble(x, getInt(lanes, run)));
      for (const end = at + bytesOf(width); at < end; at += VECTOR_BYTES) v128.store(at, value);
    }
  }
}

/** out = x where `keys` are above `leaders`. */
export function replaceWhereAbove(keys: usize, leaders: usize, x: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const above = f64x2.gt(v128.load(keys + at), v128.load(leaders + at));
    v128.store(out + at, choose(above, v128.load(x + at), v128.load(out + at)));
  }
}
