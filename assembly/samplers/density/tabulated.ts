// Inversion within the segments of a density that is linear on each.
import { getDouble, setDouble } from "../../kernel/memory";
import { nearestIndex } from "./indices";

/**
 * Writes the quantile of each uniform, given the index of its segment. Segment i runs from `points[i]` to the next
 * point, and its density is proportional to 1 + tilts[i] · (2t − 1) at the fraction t of the way.
 */
export function invertSegments(
  points: usize,
  tilts: usize,
  cumulative: usize,
  segments: usize,
  uniforms: usize,
  out: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const segment = nearestIndex(getDouble(segments, i));
    const below = segment > 0 ? getDouble(cumulative, segment - 1) : 0;
    const share = (getDouble(uniforms, i) - below) / (getDouble(cumulative, segment) - below);
    const tilt = getDouble(tilts, segment);
    const start = 1 - tilt;
    // The root of tilt · t² + start · t = share, in the form that does not cancel.
    const t = share > 0 ? (2 * share) / (start + sqrt(max(start * start + 4 * tilt * share, 0))) : 0;
    const from = getDouble(points, segment);
    const to = getDouble(points, segment + 1);
    setDouble(out, i, min(from + t * (to - from), to));
  }
}
