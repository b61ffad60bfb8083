// Finds where a density's mass is, with no hint from the user, and refuses what is not a density.
import { WasmonteError } from "../../errors.js";
import { withKernel } from "../../kernel/kernel.js";
import { bisect } from "../../numerics/bisect.js";
import { exp, log } from "../../numerics/elementary.js";
import type { Warning } from "../../statistics/estimate.js";
import { checkCliffsAt } from "./cliffs.js";
import type { Density } from "./density.js";
import { findPeaks, type Peak } from "./peaks.js";
import { anchorsOf, firstProbes, type Probes, validOnly } from "./probes.js";

export interface Mass {
  /** The peak that holds the most mass. */
  main: Peak;
  /** The peaks that hold any mass to speak of, in rising order. */
  peaks: Peak[];
  /** The logarithm of the area under the density, to within a factor of about 2. */
  logArea: number;
  /** Finite, and strictly inside the domain. Each tail beyond it is negligible, or too close to the end to probe. */
  support: [number, number];
  /** The mass between each finite end of the domain and the nearest point that can be probed, over exp(`logArea`). */
  atEnds: [number, number];
  /** The points in the support that were looked at. The first and the last are its ends. */
  probes: Probes;
  /** All that were looked at, also outside the support. */
  searched: Probes;
  /** Of a function that may have been cut off by overflow. */
  warnings: Warning[];
}

/** A share of the mass that no method here can tell from none. */
const NEGLIGIBLE = 1e-18;
/** The share of the mass that an interval where the formula fails may hold: x / (exp(x) − 1) is infinite below 1e-16. */
const SLIVER = 1e-13;
/** A drop to zero is examined if this share of the mass might lie beyond it. */
export const LOST_AT_EDGE = 1e-11;
/** The largest share that may lie closer to a point than doubles can resolve. */
export const MAX_UNRESOLVED = 1e-3;
/** A peak narrower than this share of its x, with no area that the probes can show, is taken for a pole. */
const SPIKE_WIDTH = 1e-9;
/** Out here, a density that drops to zero has more likely overflowed than ended. */
const OVERFLOW_ZONE = 1e30;
/** Below this a `pdf` has too few digits left for its tails. */
const LOG_UNDERFLOW = -680;
const LOG_SMALLEST_DOUBLE = -746;

function refusal(message: string): WasmonteError {
  return new WasmonteError("invalid-density", message);
}

export function unresolvedAt(x: number): WasmonteError {
  return refusal(
    `The density is not integrable near x = ${x}, or is too narrow there for doubles to resolve. Correct it, or change the variable.`,
  );
}

function heavyTailAt(x: number): WasmonteError {
  return refusal(
    `The density is not integrable, or its tail is too heavy: it still has mass beyond x = ${x}. Correct it, or bound the domain.`,
  );
}

/** Refuses a density that still rises where the search ends, or whose main peak doubles cannot show. */
function checkPeak({ lower, upper }: Density, { x, logHeight, left, right }: Peak, area: number): void {
  const isOutermost = x < 0 ? left === 0 && lower === -Infinity : right === 0 && upper === Infinity;
  if (isOutermost && Math.abs(x) > OVERFLOW_ZONE) throw heavyTailAt(x);
  const isSpike = !(area > 0) && Math.min(left, right) <= SPIKE_WIDTH * Math.abs(x);
  const rounding = (Number.EPSILON / 2) * Math.abs(logHeight);
  if (rounding > MAX_UNRESOLVED && !isSpike) {
    throw refusal(
      `The density's logarithm is ${logHeight.toPrecision(3)} at its peak, x = ${x}, so rounding alone moves it by up to ${rounding.toPrecision(1)}. Give a logPdf with no huge terms, written in the distance from the mode.`,
    );
  }
  if (!(area > 0)) throw unresolvedAt(x);
}

/** Calls `use` on exp(logs − shift), in scratch memory: allocating such arrays was a tenth of TDR's set-up. */
export function withHeights<T>(logs: Float64Array, shift: number, use: (heights: Float64Array) => T): T {
  return withKernel((kernel) => {
    const block = kernel.copyIn(logs);
    kernel.wasm.affineBlock(block, block, logs.length, 1, -shift);
    kernel.wasm.expBlock(block, block, logs.length);
    return use(kernel.view(block, logs.length));
  });
}

/** exp(logs − shift). */
export function heightsOf(logs: Float64Array, shift: number): Float64Array {
  return withHeights(logs, shift, (heights) => heights.slice());
}

/**
 * The share of the mass that lies beyond the probe at `index`, on the way to `anchor`. The density is taken to go on
 * as a power of the distance, fitted to a probe further back in `direction`.
 */
function shareBeyond({ xs, logs }: Probes, logArea: number, anchor: number, index: number, direction: number): number {
  const logDistance = (i: number): number => log(Math.abs(Number.isFinite(anchor) ? xs[i] - anchor : xs[i]));
  const logShare = logs[index] + logDistance(index) - logArea;
  if (!(logShare > log(NEGLIGIBLE))) return 0;
  for (let back = index + direction; back >= 0 && back < xs.length; back += direction) {
    const span = Math.abs(logDistance(back) - logDistance(index));
    if (span < 2 || logs[back] === -Infinity) continue;
    const power = (logs[back] + logDistance(back) - logArea - logShare) / span;
    return power > 0 ? exp(logShare) / power : Infinity;
  }
  return exp(logShare);
}

/** Refuses a density with too much mass where no probe can go. Returns the shares next to the ends of the domain. */
function checkIntegrable(density: Density, probes: Probes, logArea: number, tail: number): [number, number] {
  const { xs, logs } = probes;
  const atEnds: [number, number] = [0, 0];
  let above = 0;
  for (const anchor of anchorsOf(density)) {
    while (above < xs.length && xs[above] < anchor) above++;
    for (const direction of [-1, 1]) {
      let index = direction > 0 ? above : above - 1;
      if (index < 0 || index === xs.length || xs[index] === anchor) continue;
      const unbounded = !Number.isFinite(anchor);
      while (unbounded && logs[index] === -Infinity && Math.abs(xs[index]) > OVERFLOW_ZONE) index += direction;
      const share = shareBeyond(probes, logArea, anchor, index, direction);
      if (unbounded && share > 10 * tail) throw heavyTailAt(xs[index]);
      if (share > MAX_UNRESOLVED) throw unresolvedAt(anchor);
      if (!unbounded && anchor === density.lower) atEnds[0] = share;
      if (!unbounded && anchor === density.upper) atEnds[1] = share;
    }
  }
  return atEnds;
}

/** Refuses a density that fails at a probe, unless that is rounding in a sliver, or overflow far from the mass. */
function checkFailures(density: Density, { xs, logs }: Probes, mass: Mass): void {
  const { main, support, logArea } = mass;
  const [from, to] = support;
  const farLeft = from - Math.min(Math.abs(main.x - from) + main.left, (from - density.lower) / 2);
  const farRight = to + Math.min(Math.abs(to - main.x) + main.right, (density.upper - to) / 2);
  for (let first = 0; first < xs.length; first++) {
    if (!Number.isNaN(logs[first])) continue;
    let last = first;
    while (Number.isNaN(logs[last + 1])) last++;
    const width = (xs[last + 1] ?? density.upper) - (xs[first - 1] ?? density.lower);
    const logBeside = Math.max(logs[first - 1] ?? -Infinity, logs[last + 1] ?? -Infinity);
    const isSliver = width < 1e-9 * (to - from) && log(width) + logBeside - logArea < log(SLIVER);
    const isFar = xs[last + 1] < farLeft || xs[first - 1] > farRight;
    const isPoint = first === last && logAcrossSliver(density, mass, xs[first]) !== undefined;
    if (!isSliver && !isFar && !isPoint) throw density.failureAt(plainestOf(xs.subarray(first, last + 1), main.x));
    first = last;
  }
}

/** The log-density beside a point where the formula fails, if that is in a sliver: (x − 1) / log(x) is 0/0 at 1. */
export function logAcrossSliver(density: Density, { main, support, logArea }: Mass, x: number): number | undefined {
  const step = Math.max((SLIVER / 8) * (main.left + main.right), Number.EPSILON * Math.abs(x));
  const beside = [x - step, x + step].filter((point) => point >= support[0] && point <= support[1]);
  const logBeside = Math.max(...beside.map((point) => density.uncheckedLogPdf(point)));
  return beside.length > 0 && log(step) + logBeside - logArea < log(SLIVER) ? logBeside : undefined;
}

/** The point that reads best in a message: the nearest to one unit from `origin`. */
function plainestOf(xs: Float64Array, origin: number): number {
  const oddness = (x: number): number => Math.abs(log(Math.abs(x - origin)));
  return xs.reduce((best, x) => (oddness(x) < oddness(best) ? x : best));
}

function notFound(density: Density, { xs, logs }: Probes): WasmonteError {
  const failures = xs.filter((_, i) => Number.isNaN(logs[i]) && Math.abs(xs[i]) < OVERFLOW_ZONE);
  if (failures.length > 0) return density.failureAt(plainestOf(failures, 0));
  return refusal(
    "The density is zero at every point that was tried. Give its mode, or a narrower domain; if it underflows, give logPdf.",
  );
}

/** If the density is zero at the probe `end`, moves that probe toward `inner`, to where the density starts. */
function trimZeros(density: Density, { xs, logs }: Probes, end: number, inner: number): void {
  if (logs[end] > -Infinity) return;
  [, xs[end]] = bisect(xs[end], xs[inner], (x) => density.uncheckedLogPdf(x) > -Infinity);
  logs[end] = density.uncheckedLogPdf(xs[end]);
}

function lowerSum(xs: Float64Array, heights: Float64Array): number {
  let sum = 0;
  for (let i = 1; i < xs.length; i++)
    sum += (heights[i] < heights[i - 1] ? heights[i] : heights[i - 1]) * (xs[i] - xs[i - 1]);
  return sum;
}

/** The last probe, going in from one end in a `direction` of ±1, with an upper sum of at most `most` behind it. */
function tailEnd(xs: Float64Array, heights: Float64Array, most: number, direction: number): number {
  for (let i = direction > 0 ? 0 : xs.length - 1, sum = 0; ; i += direction) {
    const next = i + direction;
    sum += (heights[i] > heights[next] ? heights[i] : heights[next]) * Math.abs(xs[next] - xs[i]);
    if (!(sum <= most)) return i;
  }
}

/** Searches for the mass of a density. The support leaves out at most the share `tail` on each side. */
export function findMass(density: Density, tail = 1e-12): Mass {
  const { peaks, probes } = findPeaks(density, firstProbes(density));
  if (peaks.length === 0) throw notFound(density, probes);
  const valid = validOnly(probes);
  const { xs, logs } = valid;
  const top = peaks.reduce((highest, peak) => Math.max(highest, peak.logHeight), -Infinity);
  if (!density.givenAsLog && top < LOG_UNDERFLOW && top > LOG_SMALLEST_DOUBLE && logs.includes(-Infinity)) {
    throw refusal(`The density is at most ${exp(top)}, so its tails underflow. Scale it up, or give logPdf.`);
  }

  // The area is a lower sum and the tails are upper sums, so the support errs on the wide side.
  const [area, first, last] = withHeights(logs, top, (heights) => {
    const sum = lowerSum(xs, heights);
    return [sum, tailEnd(xs, heights, tail * sum, 1), tailEnd(xs, heights, tail * sum, -1)];
  });
  const weightOf = (peak: Peak): number => exp(peak.logHeight - top) * (peak.left + peak.right);
  const main = peaks.reduce((best, peak) => (weightOf(peak) > weightOf(best) ? peak : best));
  checkPeak(density, main, area);

  // Trimming writes to the probes, which then must be a copy.
  const cut = logs[first] > -Infinity && logs[last] > -Infinity ? "subarray" : "slice";
  const inside = { xs: xs[cut](first, last + 1), logs: logs[cut](first, last + 1) };
  trimZeros(density, inside, 0, 1);
  trimZeros(density, inside, last - first, last - first - 1);

  const mass: Mass = {
    main,
    peaks: peaks.filter((peak) => peak === main || weightOf(peak) > tail * area),
    logArea: top + log(area),
    support: [inside.xs[0], inside.xs[last - first]],
    atEnds: [0, 0],
    probes: inside,
    searched: valid,
    warnings: [],
  };
  if (valid !== probes) checkFailures(density, probes, mass);
  mass.atEnds = checkIntegrable(density, valid, mass.logArea, tail);
  const logReach = (x: number): number => log(Math.abs(x - main.x) + main.left + main.right);
  mass.warnings = checkCliffsAt(
    density,
    valid,
    ([x], logHeight) => logHeight + logReach(x) - mass.logArea > log(LOST_AT_EDGE),
  );
  return mass;
}
