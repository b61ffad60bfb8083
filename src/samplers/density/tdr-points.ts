// The construction points that a hat starts from.
import { clamp } from "../../numerics/basic.js";
import { atan, tan } from "../../numerics/elementary.js";
import type { TransformedDensity } from "./tdr-tangents.js";

/** A point on the boundary moves this fraction of the peak's width inside, where a secant has room. */
const INSET = 1e-4;

/** Equal angles (Leydold et al. 2003, equation 3), about the density's own mode and on its own scale. */
function equidistributed({ lower, upper, width, start }: TransformedDensity, count: number): number[] {
  const [mode, scale] = [start.peak.x, width / 2];
  const [from, to] = [lower, upper].map((end) => atan((end - mode) / scale));
  return Array.from({ length: count }, (_, i) => mode + scale * tan(from + ((i + 1) * (to - from)) / (count + 1)));
}

/** In rising order: the user's own, so many equidistributed ones, or three across the peak. */
export function firstPoints(target: TransformedDensity, points: number | readonly number[] | undefined): number[] {
  const { lower, upper, width, start } = target;
  if (points === undefined) return [1, 3, 5].map((sixths) => start.peak.x - start.peak.left + (sixths / 6) * width);
  const inside = (typeof points === "number" ? equidistributed(target, points) : points).map((x) =>
    clamp(x, [lower + INSET * width, upper - INSET * width]),
  );
  return [...new Set(inside)].sort((a, b) => a - b);
}
