// The points at which a function of unknown scale is examined, and what is done with its values there.
import type { Program } from "../../expression/index.js";
import { withKernel } from "../../kernel/kernel.js";

/**
 * The points at the rising `distances` from an anchor, on the way to `limit` and short of it. Those that rounding
 * makes equal count once, and those within the share `clearance` of the anchor are left out.
 */
export function ladderFrom(anchor: number, limit: number, distances: ArrayLike<number>, clearance = 0): number[] {
  const [direction, nearest] = [Math.sign(limit - anchor), clearance * Math.abs(anchor)];
  const points: number[] = [];
  for (let i = 0, last = anchor; i < distances.length; i++) {
    const x = anchor + direction * distances[i];
    if (!(direction * x < direction * limit)) break;
    if (x !== last && distances[i] >= nearest) points.push((last = x));
  }
  return points;
}

/** The middles of `count` equal parts of an interval, or none if it is unbounded. */
export function evenPoints(from: number, to: number, count: number): number[] {
  const step = (to - from) / count;
  const points: number[] = [];
  for (let i = 0; i < count && step < Infinity; i++) points.push(from + (i + 0.5) * step);
  return points;
}

/** Each of the `resultCount` results of a program in one variable, at each of `xs`. */
export function resultsAt(program: Program, resultCount: number, xs: Float64Array): Float64Array[] {
  return withKernel((kernel) => {
    const outputs = Array.from({ length: resultCount }, () => kernel.allocate(xs.length));
    program.evaluateBlock(kernel, [kernel.copyIn(xs)], outputs, xs.length);
    return outputs.map((output) => kernel.copyOut(output, xs.length));
  });
}

/** The neighbours among `xs` between which `values` change sign, with the new sign. Zeros and NaNs are passed over. */
export function signChanges(xs: Float64Array, values: Float64Array): { from: number; to: number; sign: number }[] {
  const changes = [];
  for (let i = 0, last = -1; i < xs.length; i++) {
    if (!values[i]) continue;
    if (last >= 0 && values[i] > 0 !== values[last] > 0)
      changes.push({ from: xs[last], to: xs[i], sign: Math.sign(values[i]) });
    last = i;
  }
  return changes;
}
