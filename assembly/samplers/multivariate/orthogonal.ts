// Rows of normals, made orthonormal by Gram and Schmidt's process, have Haar measure (Heiberger 1978; Mezzadri 2007).
import { fail, Fault } from "../../kernel/host";
import { getDouble, setDouble } from "../../kernel/memory";
import { MAX_REJECTIONS, Stream } from "../../random/stream";
import { dot, drawNormalRow, rowOf, scaleRow } from "./rows";

/** A row that keeps less than this of its squared length is mostly rounding error, and is drawn again. */
const LEAST_KEPT = 1e-20;

function removeEarlierRows(matrix: usize, size: i32, i: i32): void {
  const row = rowOf(matrix, size, i);
  for (let earlier = matrix; earlier < row; earlier = rowOf(earlier, size, 1)) {
    const along = dot(row, earlier, size);
    for (let j = 0; j < size; j++) setDouble(row, j, getDouble(row, j) - along * getDouble(earlier, j));
  }
}

/** One matrix. */
export function drawOrthogonal(address: usize, out: usize, size: i32): void {
  for (let i = 0, rejections = 0; i < size;) {
    const row = rowOf(out, size, i);
    const drawn = drawNormalRow(changetype<Stream>(address), row, size);
    // The second pass removes what rounding left of the first.
    removeEarlierRows(out, size, i);
    removeEarlierRows(out, size, i);
    const kept = dot(row, row, size);
    if (kept > LEAST_KEPT * drawn) {
      scaleRow(row, size, 1 / Math.sqrt(kept));
      i++;
    } else if (++rejections == MAX_REJECTIONS) fail(Fault.Stuck, 0);
  }
}
