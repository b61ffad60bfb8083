// The sums over data in a log-density. Each runs on the block evaluator, with the data's rows as its lanes.
import { runArithmetic } from "../expression/block";
import { bindArray, bindScalar, rowOfSlot } from "../expression/machine";
import { bytesOf, getDouble, getInt, setDouble, VECTOR_BYTES } from "../kernel/memory";
import { LANES } from "../kernel/rows";
import { add, splat } from "../numerics/simd";

/** The first variables of its term are the coordinates and the sums before it, and the rest are lists. @shared */
@unmanaged
class DataSum {
  /** The machine that computes the term, and the slot of its result. */
  machine: usize;
  resultSlot: i32;
  /** Room for a row. */
  spare: usize;
  /** The address of each list that the term reads. */
  lists: usize;
  listCount: i32;
  rowCount: i32;
  /** The sum after this one, or 0. */
  next: usize;
}

/** The order of the additions is fixed, so the sum is the same on every machine. */
function sumOfRow(row: usize, count: i32): f64 {
  let first = splat(0);
  let second = first;
  let lane = 0;
  for (; lane + 4 <= count; lane += 4) {
    first = add(first, v128.load(row + bytesOf(lane)));
    second = add(second, v128.load(row + bytesOf(lane), VECTOR_BYTES));
  }
  first = add(first, second);
  let total = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; lane < count; lane++) total += getDouble(row, lane);
  return total;
}

/** Appends each of a chain of sums to the `dimension` coordinates at `point`, which has room for them. */
export function appendDataSums(sums: usize, point: usize, dimension: i32): void {
  for (let scalars = dimension; sums; scalars++) {
    const sum = changetype<DataSum>(sums);
    for (let slot = 0; slot < scalars; slot++) bindScalar(sum.machine, slot, getDouble(point, slot));
    let total = 0.0;
    for (let first = 0; first < sum.rowCount; first += LANES) {
      const count = min(LANES, sum.rowCount - first);
      for (let i = 0; i < sum.listCount; i++)
        bindArray(sum.machine, scalars + i, usize(getInt(sum.lists, i)) + bytesOf(first), 0);
      runArithmetic(sum.machine, count);
      total += sumOfRow(rowOfSlot(sum.machine, sum.resultSlot, sum.spare), count);
    }
    setDouble(point, scalars, total);
    sums = sum.next;
  }
}
