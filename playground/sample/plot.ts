import type uPlot from "uplot";
import { bars, type Chart, type Colour, colour, line } from "../ui/chart.js";
import type { Histogram } from "./histogram.js";
import type { Target } from "./target.js";

/** Points of the curves for each bin. It is even, so that one of them is at the bin's middle, for its bar. */
const POINTS_A_BIN = 6;
const HEADROOM = 1.12;

/** Sets the chart up with the target's curves. Gives their names, and the function that redraws the bars. */
export function plotHistogram(
  chart: Chart,
  histogram: Histogram,
  { cdf, bounds }: Target,
): { names: Record<string, Colour>; redraw(): void } {
  const { lower, width, counts, discrete } = histogram;
  const step = width / POINTS_A_BIN;
  const xs = Array.from({ length: counts.length * POINTS_A_BIN + 1 }, (_, i) => lower + i * step);
  const atMiddles = (height: (bin: number) => number): (number | undefined)[] =>
    xs.map((_, i) => (i % POINTS_A_BIN === POINTS_A_BIN / 2 ? height(Math.floor(i / POINTS_A_BIN)) : undefined));

  const curves: { name: string; colour: Colour; series: uPlot.Series; ys: (number | undefined)[] }[] = [];
  for (const [name, shade] of [
    ["hat", "second"],
    ["squeeze", "third"],
  ] as const) {
    if (bounds) curves.push({ name, colour: shade, series: line(shade, 1.5), ys: xs.map(bounds[name]) });
  }
  if (cdf && discrete) {
    const dots = { ...line("text", 0), points: { show: true, size: 6, fill: () => colour("text") } };
    const ys = atMiddles(
      (bin) => (cdf(Math.floor(lower + (bin + 1) * width)) - cdf(Math.floor(lower + bin * width))) / width,
    );
    curves.push({ name: "probability", colour: "text", series: dots, ys });
  } else if (cdf) {
    const below = [...xs, histogram.upper + step].map((x) => cdf(x - step / 2));
    curves.push({
      name: "density",
      colour: "text",
      series: line("text", 1.5),
      ys: xs.map((_, i) => (below[i + 1] - below[i]) / step),
    });
  }

  // The scale holds still while the bars settle, and a pole or a poor hat may leave the plot.
  const tallestBar = Math.max(...counts.map((_, bin) => histogram.height(bin)));
  const tallestCurve = Math.max(0, ...curves.flatMap(({ ys }) => ys.map((y) => y ?? 0)));
  const top = HEADROOM * Math.min(Math.max(tallestBar, tallestCurve), 1.6 * tallestBar);
  chart.reset({ series: [bars(), ...curves.map(({ series }) => series)], yRange: [0, top], wholeX: discrete });
  return {
    names: Object.fromEntries([["draws", "accent"], ...curves.map(({ name, colour }) => [name, colour])]),
    redraw: () => chart.update([xs, atMiddles((bin) => histogram.height(bin)), ...curves.map(({ ys }) => ys)]),
  };
}
