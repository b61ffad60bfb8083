import { type Chart, colour, line } from "../ui/chart.js";

export interface Point {
  samples: number;
  value: number;
  stdError: number;
}

const NORMAL_975 = 1.96;

export function resetConvergence(chart: Chart): void {
  chart.reset({
    series: [line("accent", 1, 0.35), line("accent", 1, 0.35), line("accent", 2)],
    bands: [{ series: [1, 2], fill: () => colour("accent", 0.16) }],
    xLabel: "Paths",
    logX: true,
  });
}

/** Draws the estimate between its bounds, 1.96 standard errors to each side. */
export function plotConvergence(chart: Chart, trace: readonly Point[]): void {
  const points = trace.filter(({ samples }) => samples > 0);
  const curve = (side: number): number[] => points.map(({ value, stdError }) => value + side * NORMAL_975 * stdError);
  chart.update([points.map(({ samples }) => samples), curve(1), curve(-1), curve(0)]);
}
