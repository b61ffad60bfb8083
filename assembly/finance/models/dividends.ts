// Cash dividends on paths of log(S / S(0)).
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { expVector } from "../../numerics/exp";
import { logInRange } from "../../numerics/log";
import { add, mul, splat, sub } from "../../numerics/simd";

/** A dividend larger than the price leaves this share of it, which keeps a ruined path a number. */
const RUIN = 1e-30;

/** Adds log(1 − dividend / S) to `drops`, where log(S / S(0)) is `logs` + `drops` and `share` is dividend / S(0). */
export function addDividendDrop(logs: usize, drops: usize, count: i32, share: f64): void {
  if (share == 0) return;
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const before = v128.load(drops + at);
    const paid = mul(splat(share), expVector(f64x2.neg(add(v128.load(logs + at), before))));
    v128.store(drops + at, add(before, logInRange(f64x2.pmax(sub(splat(1), paid), splat(RUIN)))));
  }
}

/** Adds one row to each of `rows` rows of a matrix. */
export function addToRows(row: usize, matrix: usize, rows: i32, count: i32): void {
  for (; rows > 0; rows--, matrix += ROW_BYTES) {
    for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
      v128.store(matrix + at, add(v128.load(matrix + at), v128.load(row + at)));
    }
  }
}
