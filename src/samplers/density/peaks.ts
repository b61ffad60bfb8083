// From probes of a density to its modes, and the scale of each.
import { WasmonteError } from "../../errors.js";
import { log } from "../../numerics/elementary.js";
import { countUpTo } from "../../numerics/sorted.js";
import type { Density } from "./density.js";
import { merge, probe, type Probes, validOnly } from "./probes.js";

/** A local maximum of a density. */
export interface Peak {
  /** Strictly inside the domain, even where the mode is on its boundary. */
  x: number;
  /** The log-density at `x`, which is finite, and within about 0.001 of the top of a bounded peak. */
  logHeight: number;
  /** Within a factor of 2, how far to the left the log-density falls by 1, or else how far the domain goes. */
  left: number;
  right: number;
}

/** A rise or fall of the log-density by less than this is taken for rounding. */
const PROMINENCE = 1e-3;
/** A relative fall of the log-density that is too large to be rounding: some tens of ulps. */
const SURE_FALL = 1e-14;
/** A peak whose height and mass are both below e^−FAINT of the main peak's may be rounding noise. */
const FAINT = 30;
const ZOOM_POINTS = 16;
const MAX_ZOOMS = 24;
/** Each round looks closely around the peaks of the last, and may find more beside them. */
const MAX_ROUNDS = 6;
const MAX_CANDIDATES = 10_000;
/** Smaller distances are subnormal, or nearly, and do not grow when multiplied. */
const SMALLEST_SCALE = 1e-305;
/** 2^(1/16), the ratio of successive distances in the close look around a peak. */
const SURROUNDING_RATIO = 1.0442737824274138;

function margin(logValue: number): number {
  return PROMINENCE + 1e-9 * Math.abs(logValue);
}

/** The probes that stand above a valley, or an end, on both sides. */
function localMaxima(logs: Float64Array): number[] {
  const maxima = [];
  let best = -1;
  let valley = -Infinity;
  for (let i = 0; i < logs.length; i++) {
    const value = logs[i];
    if (best < 0) {
      if (value < valley) valley = value;
      else if (value - margin(value) > valley) best = i;
    } else if (value > logs[best]) {
      best = i;
    } else if (value < logs[best] - margin(logs[best])) {
      maxima.push(best);
      best = -1;
      valley = value;
    }
  }
  return best < 0 ? maxima : [...maxima, best];
}

/** Zooms in on the probe at `index` until its neighbours are as high as it is. */
function climb(density: Density, probes: Probes, index: number): { x: number; logHeight: number } {
  let { xs, logs } = probes;
  for (let zoom = 0; zoom < MAX_ZOOMS; zoom++) {
    const [first, last] = [Math.max(index - 1, 0), Math.min(index + 1, xs.length - 1)];
    if (Math.min(logs[first], logs[last]) > logs[index] - PROMINENCE) break;
    const step = (xs[last] - xs[first]) / (ZOOM_POINTS + 1);
    const grid = new Float64Array(ZOOM_POINTS).map((_, i) => xs[first] + (i + 1) * step);
    const bracket = { xs: xs.subarray(first, last + 1), logs: logs.subarray(first, last + 1) };
    const closer = merge(bracket, validOnly(probe(density, grid)));
    if (closer.xs.length === bracket.xs.length) break;
    ({ xs, logs } = closer);
    index = logs.indexOf(Math.max(...logs));
  }
  return { x: xs[index], logHeight: logs[index] };
}

/** How far from `x` the log-density falls to `level`, going through the probes from `index` in a `direction` of ±1. */
function reach(
  density: Density,
  { xs, logs }: Probes,
  index: number,
  x: number,
  level: number,
  direction: number,
): number {
  let near = 0;
  let i = index;
  for (; i >= 0 && i < xs.length; i += direction) {
    const distance = (xs[i] - x) * direction;
    if (distance > 0 && logs[i] < level) break;
    near = Math.max(near, distance);
  }
  if (i < 0 || i === xs.length) return near;
  let far = Math.abs(xs[i] - x);
  while (
    far / 2 > near &&
    x + (direction * far) / 2 !== x &&
    !(density.uncheckedLogPdf(x + (direction * far) / 2) >= level)
  )
    far /= 2;
  return far;
}

/** Points around a peak that the probes were too far apart to show, out to where they are close enough. */
function surroundings({ x, left, right }: Peak, { xs }: Probes, index: number): number[] {
  const spacingAt = (i: number): number => xs[Math.min(i + 1, xs.length - 1)] - xs[Math.max(i - 1, 0)];
  const points = [x];
  for (const scale of [-left, right]) {
    const spacing = Math.max(spacingAt(index), spacingAt(countUpTo(xs, x + scale)));
    if (Math.abs(scale) < SMALLEST_SCALE || spacing < Math.abs(scale) / 4) continue;
    const end = Math.max(64 * Math.abs(scale), 8 * spacing);
    for (let offset = scale / 8; Math.abs(offset) < end; offset *= SURROUNDING_RATIO) points.push(x + offset);
  }
  return points.filter((point) => point >= xs[0] && point <= xs[xs.length - 1]);
}

function logWeight({ logHeight, left, right }: Peak): number {
  return logHeight + log(left + right);
}

/** The peaks, in rising order, and the probes with those added that were needed to show them. */
export function findPeaks(density: Density, probes: Probes): { peaks: Peak[]; probes: Probes } {
  const climbed = new Map<number, Peak>();
  let peaks: Peak[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const valid = validOnly(probes);
    const maxima = localMaxima(valid.logs);
    if (maxima.length > MAX_CANDIDATES) {
      const message = `The density has more than ${MAX_CANDIDATES} modes. Smooth it, or narrow the domain.`;
      throw new WasmonteError("limit-exceeded", message);
    }
    const fresh = new Map<Peak, number>();
    peaks = maxima.map((index) => {
      const known = climbed.get(valid.xs[index]);
      if (known) return known;
      const { x, logHeight } = climb(density, valid, index);
      const level = logHeight - Math.max(1, SURE_FALL * Math.abs(logHeight));
      const [left, right] = [-1, 1].map((direction) => reach(density, valid, index, x, level, direction));
      const peak = { x, logHeight, left, right };
      climbed.set(x, peak);
      fresh.set(peak, index);
      return peak;
    });
    // A close look at rounding noise would only find more of it, round after round.
    const heaviest = peaks.reduce((best, peak) => (logWeight(peak) > logWeight(best) ? peak : best), peaks[0]);
    const added = Array.from(fresh, ([peak, index]) => {
      const isFaint = peak.logHeight < heaviest.logHeight - FAINT && logWeight(peak) < logWeight(heaviest) - FAINT;
      return isFaint ? [peak.x] : surroundings(peak, valid, index);
    });
    const points = Float64Array.from(added.flat()).sort();
    probes = merge(probes, probe(density, points));
    if (points.length === added.length) break;
  }
  return { peaks, probes };
}
