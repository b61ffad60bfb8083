// The histogram of one output of `estimate`.
import type { EstimateOptions, Histogram } from "wasmonte";
import { type Bins, chooseBins } from "./bins.js";
import { bars, Chart } from "./chart.js";
import { card, note } from "./dom.js";
import { brief, percent } from "./format.js";

const ROUGH_BINS = 60;
const HEADROOM = 1.08;
/** A bar this many times as tall as any other, as at a floor or a cap, is cut short so that the rest can be seen. */
const SPIKE = 4;

export class HistogramCard {
  readonly node: HTMLElement;
  private readonly chart: Chart;
  private readonly caption = note("");
  private bins?: Bins;

  constructor(title: string, tools: HTMLElement[], leaving: AbortSignal) {
    this.chart = new Chart(title, 240, leaving);
    this.node = card(title, tools, this.chart.node, this.caption);
  }

  /** The job's `histogram`, from a pilot's values. The library's own range is all it saw, which a long tail stretches. */
  plan(values: Float64Array): EstimateOptions["histogram"] {
    const { lower, width, count } = (this.bins = chooseBins(values, ROUGH_BINS));
    return { bins: count, range: [lower, lower + count * width] };
  }

  show({ edges, probabilities, below, above, warnings }: Histogram): void {
    const { width, discrete } = this.bins!;
    // An empty place at each end keeps the outer bars whole.
    const middles = [edges[0] - width, ...edges].map((edge) => edge + width / 2);
    const heights = probabilities.map((chance) => 100 * chance);
    const [tallest = 0, second = 0, third = 0] = heights.toSorted((a, b) => b - a);
    const isCut = third > 0 && tallest > SPIKE * second;
    const yRange: [number, number] = [0, (isCut ? 2 * second : HEADROOM * tallest) || 1];
    const cut = isCut ? ` The tallest, ${percent(tallest / 100)}, is cut short.` : "";
    const options = { series: [bars()], yRange, ySuffix: "%", wholeX: discrete };
    this.chart.reset(options, heights.length > 0 ? [middles, [null, ...heights, null]] : undefined);
    const outside = below + above > 0 ? ` ${percent(below + above, 2)} of the samples lie outside the picture.` : "";
    // Empty bins speak for themselves in a picture.
    const doubts = warnings.filter(({ code }) => code !== "few-nonzero-samples").map(({ message }) => ` ${message}`);
    this.caption.textContent = `Each bar is the chance of a bin ${brief(width)} wide.${cut}${outside}${doubts.join("")}`;
  }
}
