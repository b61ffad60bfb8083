// Sums over the rows that `steps`, an array of `fixings` 32-bit indexes, names.
import { bytesOf, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { addScaledBlock, expBlock } from "../../numerics/blocks";
import { halfExpm1, SMALL_EXPONENT } from "../../numerics/exp";
import { add, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** exp of the latest fixing. */
const LEVELS = memory.data(i32(ROW_BYTES), 16);

export function sumRows(matrix: usize, steps: usize, fixings: i32, out: usize, count: i32): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) v128.store(out + at, splat(0));
  for (let fixing = 0; fixing < fixings; fixing++) {
    const row = rowAt(matrix, getInt(steps, fixing));
    for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
      v128.store(out + at, add(v128.load(out + at), v128.load(row + at)));
    }
  }
}

/** Adds the levels to `sums`, and moves them on to row `to`. Returns false if a move was too large for that to be right. */
function stepLevels(from: usize, to: usize, sums: usize, bytes: u32): bool {
  let largest = splat(0);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const move = sub(v128.load(to + at), v128.load(from + at));
    largest = f64x2.pmax(largest, mul(move, move));
    const level = v128.load(at, LEVELS);
    v128.store(sums + at, add(v128.load(sums + at), level));
    v128.store(at, mulAdd(halfExpm1(move), add(level, level), level), LEVELS);
  }
  return i64x2.all_true(f64x2.le(largest, splat(SMALL_EXPONENT * SMALL_EXPONENT)));
}

/** The exponential of a small move needs no range reduction, so each level is made from the last: twice as fast. */
export function sumExpRows(matrix: usize, steps: usize, fixings: i32, out: usize, count: i32): void {
  memory.fill(out, 0, bytesOf(count));
  // With an odd count, the spare lane could decide which way the others are worked out.
  let small = (count & 1) == 0;
  for (let fixing = 0; fixing < fixings; fixing++) {
    const row = rowAt(matrix, getInt(steps, fixing));
    if (fixing > 0 && small) {
      small = stepLevels(rowAt(matrix, getInt(steps, fixing - 1)), row, out, bytesOf(count));
      if (small) continue;
    } else if (fixing > 0) {
      addScaledBlock(LEVELS, out, count, 1);
    }
    expBlock(row, LEVELS, count);
  }
  if (fixings > 0) addScaledBlock(LEVELS, out, count, 1);
}
