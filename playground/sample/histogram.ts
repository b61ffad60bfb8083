const BINS = 90;
/** The share of the draws that may fall off each end of the plot. */
const TAIL = 0.001;
/** A heavy tail is cut this many interquartile ranges from the middle half. */
const MOST_SPREADS = 5;

/** Counts in equal bins, which a first few draws choose. */
export class Histogram {
  /** Whether the draws are whole numbers, so that a bin holds a whole number of them. */
  readonly discrete: boolean;
  readonly lower: number;
  readonly width: number;
  readonly counts: Float64Array;
  /** Every draw, whether or not it fell in a bin. */
  total = 0;

  constructor(first: Float64Array) {
    const sorted = first.slice(0, 16_384).sort();
    const at = (u: number): number => sorted[Math.floor(u * sorted.length)];
    const reach = MOST_SPREADS * (at(0.75) - at(0.25)) || Infinity;
    const low = Math.max(at(TAIL), at(0.25) - reach);
    const high = Math.min(at(1 - TAIL), at(0.75) + reach);
    this.discrete = sorted.every(Number.isSafeInteger);
    if (this.discrete) {
      this.width = Math.ceil((high - low + 1) / BINS);
      this.lower = low - 0.5 - this.width;
      this.counts = new Float64Array(Math.ceil((high - low + 1) / this.width) + 2);
    } else {
      this.width = (high - low || Math.abs(low) || 1) / BINS;
      this.lower = low - 2 * this.width;
      this.counts = new Float64Array(BINS + 4);
    }
  }

  get upper(): number {
    return this.lower + this.width * this.counts.length;
  }

  clear(): void {
    this.counts.fill(0);
    this.total = 0;
  }

  add(values: Float64Array): void {
    const { lower, counts } = this;
    const scale = 1 / this.width;
    for (let i = 0; i < values.length; i++) {
      const place = (values[i] - lower) * scale;
      if (place >= 0 && place < counts.length) counts[place | 0]++;
    }
    this.total += values.length;
  }

  /** A bin's height, on the scale of a density. */
  height(bin: number): number {
    return this.counts[bin] / (this.total * this.width);
  }
}
