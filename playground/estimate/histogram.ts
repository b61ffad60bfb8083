import { estimate, type EstimateOptions, type Histogram } from "wasmonte";
import { bars, type Chart } from "../ui/chart.js";
import { brief } from "../ui/format.js";

const ROUGH_BINS = 70;
const PILOT_SAMPLES = 16_384;
/** The share of each tail that may be left out of the picture. */
const TAIL = 0.002;
/** If the quantiles at all of these are whole numbers, the output is taken for a count. */
const LEVELS = [TAIL, 0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.98, 1 - TAIL];
const HEADROOM = 1.08;

/** Round bins over the bulk of the output. The library's own range is all that it saw, which a long tail stretches. */
export async function chooseBins(
  { inputs, box, copula, value }: EstimateOptions,
  signal: AbortSignal,
): Promise<EstimateOptions["histogram"]> {
  const pilot = { inputs, box, copula, value, samples: PILOT_SAMPLES, seed: 1, quantiles: LEVELS };
  const quantiles = (await estimate(pilot, { signal })).quantiles!.map(({ value }) => value);
  const [low, high] = [quantiles[0], quantiles.at(-1)!];
  const rough = (high - low) / ROUGH_BINS;
  if (!(rough > 1e-9 * Math.abs(high))) {
    // Nearly all values are one, as for a rare event: a bin for it, and one to each side.
    const reach = 1.5 * Math.max(1, Math.abs(high) / 1000);
    return { bins: 3, range: [high - reach, high + reach] };
  }
  const isCount = quantiles.every(Number.isInteger);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const round = [1, 2, 5, 10].map((step) => step * decade).find((width) => width >= rough / 1.5)!;
  const width = isCount ? Math.max(1, round) : round;
  // A bin includes its upper edge, and a count stands in the middle of its own.
  const shift = isCount ? 0.5 : 0;
  const [first, last] = [Math.ceil((low - shift) / width) - 1, Math.ceil((high - shift) / width)];
  return { bins: last - first, range: [first * width + shift, last * width + shift] };
}

/** Draws the chance of each bin. Gives a sentence on what the bars mean and leave out. */
export function plotOutput(chart: Chart, { edges, probabilities, below, above, warnings }: Histogram): string {
  const width = edges[1] - edges[0];
  // An empty place at each end keeps the outer bars whole.
  const middles = [edges[0] - width, ...edges].map((edge) => edge + width / 2);
  const yRange: [number, number] = [0, HEADROOM * Math.max(...probabilities)];
  chart.reset({ series: [bars()], yRange }, [middles, [null, ...probabilities, null]]);
  const outside =
    below + above > 0 ? ` ${brief(100 * (below + above), 2)}% of the samples lie outside the picture.` : "";
  // Empty bins speak for themselves in a picture.
  const doubts = warnings.filter(({ code }) => code !== "few-nonzero-samples").map(({ message }) => ` ${message}`);
  return `Each bar is the chance of a bin ${brief(width)} wide.${outside}${doubts.join("")}`;
}
