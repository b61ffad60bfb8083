// The L2 star discrepancy, by the closed form of Warnock (1972).
import * as v from "valibot";
import { WasmonteError } from "../errors.js";
import { bytesOf, doubleAt, doubleIndex } from "../kernel/address.js";
import { withKernel } from "../kernel/kernel.js";
import { pow } from "../numerics/elementary.js";
import { runningSums } from "../numerics/running-sum.js";
import { real, whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { countPoints, pointsField } from "../validation/points.js";

/** The time grows as count² · dimension. This allows 65,536 points in 100 dimensions. */
const MAX_WORK = 5e11;

const schema = v.strictObject({
  /** Points of the unit cube, one after another. */
  points: pointsField,
  /** From 1 to 400. */
  dimension: whole({ min: 1, max: 400 }),
});

export type DiscrepancyOptions = v.InferInput<typeof schema>;

/**
 * The root mean square, over boxes with a corner at the origin, of the share of the points in a box less its volume.
 * For n random points in d dimensions, its square has the mean (2^−d − 3^−d) / n.
 */
export function l2StarDiscrepancy(options: DiscrepancyOptions): number {
  const { points, dimension } = parseOptions(schema, options, "l2StarDiscrepancy");
  const most = Math.floor(Math.sqrt(MAX_WORK / dimension));
  if (points.length > most * dimension) {
    const message = `points must hold at most ${most} points in ${dimension} dimensions, but has ${points.length / dimension}.`;
    throw new WasmonteError("limit-exceeded", message, { field: "points" });
  }
  const count = countPoints({ points, dimension }, real({ min: 0, max: 1 }), 1);

  return withKernel((kernel) => {
    const columnLength = count + 8;
    const columns = kernel.filled(columnLength * dimension, 0);
    const point = kernel.allocate(dimension);
    const { f64 } = kernel;
    const overlaps = new Float64Array(count);
    const volumes = new Float64Array(count).fill(2);
    for (let i = 0; i < count; i++) {
      let own = 1;
      for (let d = 0; d < dimension; d++) {
        const x = points[i * dimension + d];
        own *= f64[doubleIndex(point) + d] = 1 - x;
        volumes[i] *= (1 - x * x) / 2;
      }
      const earlier = kernel.wasm.sumOverlaps(point, dimension, columns, bytesOf(columnLength), i);
      kernel.wasm.transposeBlock(point, 0, doubleAt(columns, i), bytesOf(columnLength), 1, dimension);
      overlaps[i] = (own + 2 * earlier) / count;
    }
    // The three terms nearly cancel, so the sums carry their rounding errors along.
    const [overlap, volume] = [overlaps, volumes].map((terms) => runningSums(terms)[count - 1] / count);
    return Math.sqrt(Math.max(0, overlap - volume + pow(3, -dimension)));
  });
}
