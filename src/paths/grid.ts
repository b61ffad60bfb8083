import type { PathRequest } from "./model.js";

/** A date that is a whole number of steps away, but for rounding, gets no extra step. */
const SLACK = 1e-9;

/**
 * The ends of the time steps: every date after today, with each gap cut evenly into steps no longer than the horizon
 * over `steps`. `defaultSteps` gives the model's own choice for a horizon; without it the dates alone are the grid.
 */
export function timeGrid({ dates, steps }: PathRequest, defaultSteps?: (horizon: number) => number): number[] {
  const ends = [...new Set(dates)].filter((date) => date > 0).sort((a, b) => a - b);
  const horizon = ends.at(-1) ?? 0;
  const perYear = (steps ?? defaultSteps?.(horizon) ?? 1) / horizon;
  const times: number[] = [];
  let start = 0;
  for (const end of ends) {
    const pieces = Math.ceil((end - start) * perYear - SLACK);
    for (let piece = 1; piece < pieces; piece++) times.push(start + ((end - start) * piece) / pieces);
    times.push(end);
    start = end;
  }
  return times;
}

export function stepLengths(times: readonly number[]): number[] {
  return times.map((time, step) => time - (step === 0 ? 0 : times[step - 1]));
}

/** The row of each date in paths on this grid, where row 0 is today. */
export function rowsOf(dates: readonly number[], times: readonly number[]): Int32Array {
  const rows = new Map(times.map((time, step) => [time, step + 1]));
  return Int32Array.from(dates, (date) => rows.get(date) ?? 0);
}
