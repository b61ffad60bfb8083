// Points as samplers and sequences give them: one after another in a flat array.
import { invalid } from "../errors.js";
import { type Field, field } from "./fields.js";

export const pointsField: Field<ArrayLike<number>> = /* @__PURE__ */ field(
  { kinds: ["list"], expected: "a Float64Array or a list of numbers, one point after another" },
  (points) => Array.isArray(points) || (ArrayBuffer.isView(points) && "length" in points),
);

/** Checks each coordinate, and returns the number of points, which must be at least `least`. */
export function countPoints(
  { points, dimension }: { points: ArrayLike<number>; dimension: number },
  coordinate: Field<number>,
  least: number,
): number {
  if (points.length % dimension !== 0 || points.length < least * dimension) {
    throw invalid("points.length", points.length, `a multiple of ${dimension}, and at least ${least * dimension}`);
  }
  for (let i = 0; i < points.length; i++) {
    if (!coordinate.accepts(points[i])) throw invalid(`points[${i}]`, points[i], coordinate.info.expected);
  }
  return points.length / dimension;
}
