import { withKernel } from "../../src/kernel/kernel.js";

/** Coordinate `d` of points that lie one after another. */
export const column = (points, dimension, d) => points.filter((_, i) => i % dimension === d);

/** The points of a `ColumnSource`, as a list of columns. */
export function columnsOf(source, dimension, start, count) {
  return withKernel((kernel) => {
    const length = count + 4;
    const out = kernel.allocate(length * dimension);
    source.fillColumns(kernel, start, count, out, 8 * length);
    return Array.from({ length: dimension }, (_, d) => kernel.copyOut(out + 8 * length * d, count));
  });
}

/** How many different boxes the points fall in, where axis d is cut into `cuts[d]` equal parts. */
export function boxesHit(points, cuts) {
  const boxes = new Set();
  for (let at = 0; at < points.length; at += cuts.length) {
    // A plain point on the edge of a box in an odd base is rounded to either side of it.
    boxes.add(cuts.reduce((box, parts, d) => box * parts + Math.floor(points[at + d] * parts + 1e-11), 0));
  }
  return boxes.size;
}

export const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

/** The mean square and the excess kurtosis of errors about zero. */
export function errorShape(errors) {
  const meanSquare = mean(errors.map((e) => e * e));
  return { meanSquare, kurtosis: mean(errors.map((e) => e ** 4)) / meanSquare ** 2 - 3 };
}
