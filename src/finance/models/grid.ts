import { WasmonteError } from "../../errors.js";
import { countUpTo } from "../../numerics/sorted.js";
import { dimensionOf, type Layout, stepLengths } from "../../samplers/core/draws.js";
import { MAX_STEPS } from "../market/fields.js";
import type { PathRequest } from "./model.js";

/** A date that is a whole number of steps away, but for rounding, gets no extra step. */
const SLACK = 1e-9;
/** The most steps that a model picks by itself. */
export const MOST_DEFAULT_STEPS = 4096;
/** A rung serves for up to this many times its steps. That puts each jump over 0.5% from the usual round inputs. */
const RUNG_REACH = 1.0724;
/** A block of this many random numbers for each path takes 100 MB. */
const MAX_DIMENSION = 50_000;

/**
 * The first of 1, 2, 3, 4, 6, 8, 12, … that is nearly `wanted` or more. Another count of steps reshuffles the random
 * numbers, so the count should seldom change as an input moves.
 */
export function onLadder(wanted: number): number {
  let power = 1;
  while (2 * power * RUNG_REACH < wanted && 2 * power < MOST_DEFAULT_STEPS) power *= 2;
  return [power, Math.ceil(1.5 * power)].find((rung) => rung * RUNG_REACH >= wanted) ?? 2 * power;
}

/** The `steps` that gives this grid again: its horizon over its longest step. */
export function stepsOf(times: readonly number[]): number {
  const longest = stepLengths(times).reduce((most, length) => Math.max(most, length), 0);
  return longest > 0 ? Math.min(Math.floor((times[times.length - 1] / longest) * (1 + SLACK / 100)), MAX_STEPS) : 1;
}

/**
 * The ends of the time steps: every date after today, with each gap cut evenly into steps no longer than the horizon
 * over `steps`. `defaultSteps` gives the model's own choice for a horizon; without it the dates alone are the grid.
 * Where the steps are the model's choice, `density` can ask for more of them a year in the gap that ends at a date.
 */
export function timeGrid(
  request: PathRequest,
  defaultSteps?: (horizon: number) => number,
  density?: (end: number) => number,
): number[] {
  const { dates, steps, fewestSteps = 1 } = request;
  const ends = dates.filter((date) => date > 0).sort((a, b) => a - b);
  const horizon = ends.at(-1) ?? 0;
  const wanted = onLadder(Math.max(defaultSteps?.(horizon) ?? 1, fewestSteps));
  const perYear = (steps ?? wanted) / horizon;
  const times: number[] = [];
  let start = 0;
  for (const end of ends) {
    if (end === start) continue;
    const fewest = steps === undefined && density ? onLadder((end - start) * density(end)) : 1;
    const pieces = Math.max(Math.ceil((end - start) * perYear - SLACK), fewest);
    for (let piece = 1; piece < pieces; piece++) times.push(start + ((end - start) * piece) / pieces);
    times.push(end);
    start = end;
  }
  return times;
}

/** The default where all that is approximate is the bridge between the points. */
export function bridgeSteps(horizon: number): number {
  return 64 * Math.max(1, Math.sqrt(horizon));
}

/** The last date of a request, in years. */
export function horizonOf({ dates }: PathRequest): number {
  return dates.reduce((last, date) => Math.max(last, date), 0);
}

/** The request, with those of a model's own times that come before its last date. */
export function withKnots(request: PathRequest, knots: readonly number[]): PathRequest {
  if (knots.length === 0) return request;
  const horizon = horizonOf(request);
  return { ...request, dates: [...request.dates, ...knots.filter((knot) => knot < horizon)] };
}

/** One number for each step. */
export function overSteps(times: readonly number[], f: (from: number, to: number) => number): Float64Array {
  const values = new Float64Array(times.length);
  for (let step = 0; step < times.length; step++) values[step] = f(timeAt(times, step), times[step]);
  return values;
}

/** The row of each date in paths on this grid, where row 0 is today. */
export function rowsOf(dates: readonly number[], times: readonly number[]): Int32Array {
  return new Int32Array(dates.map((date) => countUpTo(times, date)));
}

/** Text that is the same only for the same times or rows. Spelling out evenly spaced ones was a tenth of a book's time. */
export function scheduleKey(points: readonly number[] | Int32Array): string {
  let key = "";
  for (let first = 0, start = 0; first < points.length; start = points[first - 1]) {
    // A run of nearly equal gaps is named by its count and its end, if `timeGrid` would cut it just so.
    const gap = points[first] - start;
    let count = 1;
    while (Math.abs(points[first + count] - points[first + count - 1] - gap) <= SLACK * gap) count++;
    const end = points[first + count - 1];
    let piece = 1;
    while (piece < count && points[first + piece - 1] === start + ((end - start) * piece) / count) piece++;
    key += piece === count ? `${count} to ${end};` : `${points.slice(first, first + count).join()};`;
    first += count;
  }
  return key;
}

/** The time of a row. */
export function timeAt(times: readonly number[], row: number): number {
  return row === 0 ? 0 : times[row - 1];
}

/** Refuses a layout with too many random numbers for one path. */
export function requireRoom(layout: Layout): void {
  if (dimensionOf(layout) <= MAX_DIMENSION) return;
  const message = `A path of ${layout.times.length} steps needs ${dimensionOf(layout)} random numbers, and the limit is ${MAX_DIMENSION}. Use fewer steps, dates or assets.`;
  throw new WasmonteError("limit-exceeded", message, { field: "steps" });
}
