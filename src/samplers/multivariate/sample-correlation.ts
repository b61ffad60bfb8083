// The measures of dependence of Pearson, Spearman and Kendall, in a sample.
import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { dot } from "../../numerics/linalg/vectors.js";
import { countUpTo } from "../../numerics/sorted.js";
import { oneOf, real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { countPoints, pointsField } from "../../validation/points.js";
import { MAX_MATRIX_SIZE } from "./factor.js";

/** Prepares each column once, and gives the measure for any two of them. */
type Measure = (columns: Float64Array[]) => (i: number, j: number) => number;

/** A column less its mean, at unit length. */
function standardized(column: Float64Array): Float64Array {
  // Taking off the first value keeps the digits under a large offset, and dividing keeps the squares in range.
  const span = column.reduce((most, x) => Math.max(most, Math.abs(x - column[0])), 0);
  const scaled = column.map((x) => (x - column[0]) / span);
  const mean = scaled.reduce((sum, x) => sum + x) / scaled.length;
  const centred = scaled.map((x) => x - mean);
  const length = Math.sqrt(dot(centred, centred));
  return centred.map((x) => x / length);
}

/** For each value, how many are at most it; and for each such rank, how many values share it. */
function ranked(column: Float64Array): { ranks: Int32Array; ties: Int32Array } {
  const sorted = column.slice().sort();
  const ranks = new Int32Array(column.length).map((_, i) => countUpTo(sorted, column[i]));
  const ties = new Int32Array(column.length + 1);
  for (const rank of ranks) ties[rank]++;
  return { ranks, ties };
}

const pearson: Measure = (columns) => {
  const units = columns.map(standardized);
  return (i, j) => dot(units[i], units[j]);
};

const spearman: Measure = (columns) =>
  pearson(
    columns.map(ranked).map(({ ranks, ties }, d) => columns[d].map((_, i) => ranks[i] - (ties[ranks[i]] - 1) / 2)),
  );

/** Concordant pairs less discordant ones. A tree of counts (Fenwick 1994) holds the ys of all points with a smaller x. */
function concordance(xs: Int32Array, order: Int32Array, ys: Int32Array): number {
  const tree = new Int32Array(ys.length + 1);
  const held = new Int32Array(ys.length + 1);
  let balance = 0;
  let added = 0;
  for (const point of order) {
    for (; xs[order[added]] < xs[point]; added++) {
      const y = ys[order[added]];
      held[y]++;
      for (let node = y; node < tree.length; node += node & -node) tree[node]++;
    }
    let atMost = 0;
    for (let node = ys[point]; node > 0; node &= node - 1) atMost += tree[node];
    balance += atMost - held[ys[point]] - (added - atMost);
  }
  return balance;
}

/** Tau-b, which allows for ties (Kendall 1945). */
const kendall: Measure = (columns) => {
  const prepared = columns.map(ranked).map(({ ranks, ties }) => {
    const untiedPairs = ties.reduce((sum, count, rank) => sum + count * (rank - count), 0);
    const order = new Int32Array(ranks.length);
    ranks.forEach((rank, point) => (order[rank - ties[rank]--] = point));
    return { ranks, order, untiedPairs };
  });
  return (i, j) => {
    const [x, y] = [prepared[i], prepared[j]];
    return concordance(x.ranks, x.order, y.ranks) / Math.sqrt(x.untiedPairs * y.untiedPairs);
  };
};

const MEASURES = { pearson, spearman, kendall };

const schema = v.strictObject({
  /** At least two points, one after another, as a sampler gives them. */
  points: pointsField,
  /** The numbers in one point, from 1 to 500. */
  dimension: whole({ min: 1, max: MAX_MATRIX_SIZE }),
  /** Default: `"pearson"`. Tied values get their mean rank in `"spearman"`, and `"kendall"` is tau-b. */
  method: v.optional(oneOf(["pearson", "spearman", "kendall"]), "pearson"),
});

export type SampleCorrelationOptions = v.InferInput<typeof schema>;

/** The matrix of a measure of dependence between the coordinates of some points. The ranks take O(n log n) a pair. */
export function sampleCorrelation(options: SampleCorrelationOptions): number[][] {
  const { points, dimension, method } = parseOptions(schema, options, "sampleCorrelation");
  const count = countPoints({ points, dimension }, real({ min: -1e300, max: 1e300 }), 2);
  const columns = Array.from({ length: dimension }, (_, d) =>
    new Float64Array(count).map((_, i) => points[i * dimension + d]),
  );
  const constant = columns.findIndex((column) => column.every((x) => x === column[0]));
  if (constant >= 0) {
    const message = `Coordinate ${constant} of points is always ${columns[constant][0]}, so it has no correlation. Leave it out.`;
    throw new WasmonteError("invalid-argument", message, { field: "points" });
  }
  const between = MEASURES[method](columns);
  const matrix = columns.map(() => columns.map(() => 1));
  for (let i = 0; i < dimension; i++) {
    for (let j = 0; j < i; j++) matrix[i][j] = matrix[j][i] = Math.max(-1, Math.min(1, between(i, j)));
  }
  return matrix;
}
