// Where the search for a density's mass looks: ladders of points at geometric distances from a few anchors.
import { pow } from "../../numerics/elementary.js";
import { countUpTo } from "../../numerics/sorted.js";
import type { Density } from "./density.js";
import { evenPoints, ladderFrom } from "./ladder.js";

/** Points in rising order, and the log-density at each: NaN where the density is negative, infinite or not a number. */
export interface Probes {
  xs: Float64Array;
  logs: Float64Array;
}

const STEPS_PER_OCTAVE = 32;
/** For a second try, when the density was zero at every point of the first. */
const RESCUE_STEPS_PER_OCTAVE = 1024;
/** More anchors than this share the steps between them. */
const FULL_ANCHORS = 8;
const GRID_POINTS = 2048;
const SHORTEST_RUN = 64;

const ladders = new Map<number, Float64Array>();
/** Successive densities mostly share their domain, and so their probes, which nothing changes. */
let lastLadders = { key: "", xs: /* @__PURE__ */ new Float64Array(0) };

/** Distances from 2^−996 ≈ 1e-300 to 2^332 ≈ 1e100, closest together from 2^−20 ≈ 1e-6 to 2^24 ≈ 2e7. */
function ladder(stepsPerOctave: number): Float64Array {
  let rungs = ladders.get(stepsPerOctave);
  if (rungs === undefined) {
    const distances = [];
    for (let k = -996; k < -68; k += 16) distances.push(pow(2, k));
    for (let k = -68; k < -20; k++) distances.push(pow(2, k));
    for (let k = -20 * stepsPerOctave; k < 24 * stepsPerOctave; k++) distances.push(pow(2, k / stepsPerOctave));
    for (let k = 24; k < 64; k++) distances.push(pow(2, k));
    for (let k = 64; k <= 332; k += 4) distances.push(pow(2, k));
    ladders.set(stepsPerOctave, (rungs = Float64Array.from(distances)));
  }
  return rungs;
}

/** The ends of the domain, and between them zero, the mode and the breakpoints, in rising order. */
export function anchorsOf({ lower, upper, mode, breakpoints }: Density): number[] {
  const inside = [0, mode ?? 0, ...breakpoints].filter((x) => x > lower && x < upper);
  return [lower, ...new Set(inside.sort((a, b) => a - b)), upper];
}

/** The log-density at `xs`, which must be in rising order. */
export function probe(density: Density, xs: Float64Array): Probes {
  const logs = density.uncheckedLogPdfs(xs);
  for (let i = 0; i < logs.length; i++) if (logs[i] === Infinity) logs[i] = NaN;
  return { xs, logs };
}

/** Ladders from each anchor, half way to the next. The anchors are left out: a formula may well be 0/0 there. */
function probeLadders(density: Density, stepsPerOctave: number): Probes {
  const anchors = anchorsOf(density);
  const key = `${stepsPerOctave} ${anchors}`;
  if (key === lastLadders.key) return probe(density, lastLadders.xs);
  const shared = Math.max(1, Math.min(stepsPerOctave, Math.floor((stepsPerOctave * FULL_ANCHORS) / anchors.length)));
  const runs = anchors.slice(1).flatMap((to, i) => {
    const [from, middle] = [anchors[i], anchors[i] / 2 + to / 2];
    const rungs = ladder(i === 0 || i === anchors.length - 2 ? stepsPerOctave : shared);
    return [
      ladderFrom(from, middle, rungs),
      middle > from && middle < to ? [middle] : [],
      ladderFrom(to, middle, rungs).reverse(),
    ];
  });
  lastLadders = { key, xs: new Float64Array(([] as number[]).concat(...runs)) };
  return probe(density, lastLadders.xs);
}

/** The first look at a density: along the ladders, on a grid, and at the points that its formula suggests. */
export function firstProbes(density: Density): Probes {
  const anchors = new Set(anchorsOf(density));
  const isClear = (x: number): boolean => x > density.lower && x < density.upper && !anchors.has(x);
  // In the middle of a bounded domain, the rungs are far apart.
  const grid = evenPoints(density.lower, density.upper, GRID_POINTS);
  const marked = probe(density, Float64Array.from([...density.landmarks, ...grid].filter(isClear)).sort());
  const probes = merge(probeLadders(density, STEPS_PER_OCTAVE), validOnly(marked));
  return probes.logs.some((value) => value > -Infinity) ? probes : probeLadders(density, RESCUE_STEPS_PER_OCTAVE);
}

export function validOnly(probes: Probes): Probes {
  const { xs, logs } = probes;
  let count = 0;
  while (count < logs.length && !Number.isNaN(logs[count])) count++;
  if (count === logs.length) return probes;
  const valid = { xs: xs.slice(), logs: logs.slice() };
  for (let i = count; i < logs.length; i++) {
    if (Number.isNaN(logs[i])) continue;
    valid.xs[count] = xs[i];
    valid.logs[count++] = logs[i];
  }
  return { xs: valid.xs.subarray(0, count), logs: valid.logs.subarray(0, count) };
}

/** The probes of both, each point once. */
export function merge(first: Probes, second: Probes): Probes {
  if (second.xs.every((x) => first.xs[countUpTo(first.xs, x) - 1] === x)) return first;
  const xs = new Float64Array(first.xs.length + second.xs.length);
  const logs = new Float64Array(xs.length);
  let count = 0;
  for (let i = 0, j = 0; j <= second.xs.length; j++) {
    const end = j < second.xs.length ? countUpTo(first.xs, second.xs[j]) : first.xs.length;
    // The second list is mostly short, so the first moves in long runs.
    if (end - i > SHORTEST_RUN) {
      xs.set(first.xs.subarray(i, end), count);
      logs.set(first.logs.subarray(i, end), count);
      [count, i] = [count + end - i, end];
    }
    for (; i < end; i++) {
      xs[count] = first.xs[i];
      logs[count++] = first.logs[i];
    }
    if (j === second.xs.length || second.xs[j] === xs[count - 1]) continue;
    xs[count] = second.xs[j];
    logs[count++] = second.logs[j];
  }
  return { xs: xs.subarray(0, count), logs: logs.subarray(0, count) };
}
