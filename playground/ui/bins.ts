// Where the bins of a histogram go, from a first few values.

/** The share of the values that may fall off each end. */
const TAIL = 0.001;
const SLICES = 200;
/** A tail is cut where the density falls below the typical one by this factor. A far mode is denser, and stays. */
const FAINTEST = 60;

export interface Bins {
  lower: number;
  width: number;
  count: number;
  /** Whether the values are whole numbers. Each bin then holds a whole number of them, clear of its edges. */
  discrete: boolean;
}

/** The range in which a plot of the sorted values shows anything. */
function visibleRange(sorted: Float64Array): [number, number] {
  const at = (slice: number): number => sorted[Math.floor((TAIL + ((1 - 2 * TAIL) * slice) / SLICES) * sorted.length)];
  // Each slice holds the same share of the values, so its width is the inverse of its density.
  const widths = Array.from({ length: SLICES }, (_, slice) => at(slice + 1) - at(slice));
  const positive = widths.filter((width) => width > 0).sort((a, b) => a - b);
  const isVisible = (width: number): boolean => !(width > FAINTEST * positive[positive.length >> 1]);
  return [at(widths.findIndex(isVisible)), at(widths.findLastIndex(isVisible) + 1)];
}

/** About `wanted` bins of a round width, over all but the faint tails. */
export function chooseBins(values: Float64Array, wanted: number): Bins {
  const sorted = values.filter(Number.isFinite).sort();
  const [low, high] = sorted.length > 0 ? visibleRange(sorted) : [0, 0];
  const discrete = sorted.every(Number.isSafeInteger);
  // Doubles must be able to tell the edges apart, even where nearly all values are one.
  const rough = Math.max((high - low) / wanted, 1e-14 * Math.abs(high)) || 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const round = [1, 2, 5, 10].map((step) => step * decade).find((width) => width >= rough / 1.5)!;
  const [width, shift] = discrete ? [Math.max(1, round), 0.5] : [round, 0];
  const [first, last] = [Math.ceil((low - shift) / width) - 1, Math.floor((high - shift) / width) + 1];
  // A rare event is all zeros at first, and needs a bin for its ones.
  const spare = low === high ? 1 : 0;
  return { lower: (first - spare) * width + shift, width, count: last - first + 2 * spare, discrete };
}
