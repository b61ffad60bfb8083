// Bartlett's decomposition (Smith and Hocking 1972): L·A·Aᵀ·Lᵀ, where L is a factor of the scale, and A is lower
// triangular with normals below its diagonal and roots of chi-squares on it.
import { bytesOf, setDouble } from "../../kernel/memory";
import { multiplyLinesLower } from "../../numerics/matrix";
import { Stream } from "../../random/stream";
import { nextGamma } from "../distributions/gamma";
import { drawNormalRow, rowOf, storeGram } from "./rows";

/** One matrix. `work` has room for `size` + 1 rows of as many doubles. */
export function drawWishart(address: usize, out: usize, factor: usize, size: i32, df: f64, work: usize): void {
  const stream = changetype<Stream>(address);
  // Products are made two entries at a time, so a row of odd length is padded.
  const length = (size + 1) & -2;
  memory.fill(work, 0, bytesOf(length * size));
  for (let i = 0; i < size; i++) {
    const row = rowOf(work, length, i);
    drawNormalRow(stream, row, i);
    setDouble(row, i, Math.sqrt(2 * nextGamma(stream, (df - i) / 2)));
  }
  multiplyLinesLower(factor, size, work, work, bytesOf(length), size);
  for (let i = 1; i < size; i++) memory.copy(rowOf(work, size, i), rowOf(work, length, i), bytesOf(size));
  storeGram(work, size, out);
}
