import { chooseBins } from "../ui/bins.js";

const ROUGH_BINS = 100;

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
    const { lower, width, count, discrete } = chooseBins(first.subarray(0, 16_384), ROUGH_BINS);
    // An empty bin at each end keeps the outer bars clear of the frame.
    [this.lower, this.width, this.discrete] = [lower - width, width, discrete];
    this.counts = new Float64Array(count + 2);
  }

  get upper(): number {
    return this.lower + this.width * this.counts.length;
  }

  get shareOutside(): number {
    return 1 - this.counts.reduce((sum, count) => sum + count) / this.total;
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
