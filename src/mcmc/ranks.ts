// The functions of a draw's rank whose chains are diagnosed (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021).
import { fillInBlocks } from "../kernel/blocks.js";
import { Table } from "../kernel/table.js";
import { normalQuantile } from "../numerics/normal.js";

/** More draws than this are ranked among so many of them: any fixed rising function of a draw gives a valid R-hat. */
const MOST_RANKED = 8192;
/** Multiples of it spread evenly over (0, 1), and fall in step with no cycle of a chain. */
const GOLDEN_SECTION = 0.6180339887498949;
const TAIL_LEVELS = [0.05, 0.95];

/** The normal score of each of some sorted values (Blom 1958). Ties share their mean rank. */
function normalScores(sorted: Float64Array): Float64Array {
  const scores = new Float64Array(sorted.length);
  for (let first = 0, end = 0; first < sorted.length; first = end) {
    while (sorted[end] === sorted[first]) end++;
    scores.fill(normalQuantile(((first + end + 1) / 2 - 3 / 8) / (sorted.length + 1 / 4)), first, end);
  }
  return scores;
}

export class Ranks {
  /** By position: the normal score of the value, and of its distance from the median. */
  readonly bulk: Table;
  readonly folded: Table;
  /** By position: 1 up to the 5% quantile, and 1 up to the 95% quantile. */
  readonly tails: Table[];
  private readonly sorted: Table;

  /** `series` have the same length. */
  constructor(series: readonly Float64Array[]) {
    const [{ length }] = series;
    const count = series.length * length;
    const sorted = new Float64Array(Math.min(count, MOST_RANKED));
    for (let i = 0; i < sorted.length; i++) {
      const at = count > MOST_RANKED ? Math.floor(count * ((i * GOLDEN_SECTION) % 1)) : i;
      sorted[i] = series[Math.floor(at / length)][at % length];
    }
    const last = sorted.sort().length - 1;
    this.sorted = new Table(sorted);
    this.bulk = new Table(normalScores(sorted));
    const median = (sorted[last >> 1] + sorted[(last + 1) >> 1]) / 2;
    const distances = sorted.map((x) => Math.abs(x - median));
    const rising = distances.slice().sort();
    this.folded = new Table(lookUp(new Table(normalScores(rising)), positionsIn(new Table(rising), distances)));
    this.tails = TAIL_LEVELS.map(
      (level) => new Table(sorted.map((x) => Number(x <= sorted[Math.floor(level * last)]))),
    );
  }

  positionsOf(values: Float64Array): Float64Array {
    return positionsIn(this.sorted, values);
  }
}

function positionsIn(sorted: Table, values: Float64Array): Float64Array {
  const positions = new Float64Array(values.length);
  fillInBlocks(positions, (kernel, block, count, done) => {
    kernel.writeAll(block, values.subarray(done, done + count));
    kernel.wasm.findPositions(sorted.address(kernel), sorted.data.length, block, count);
  });
  return positions;
}

/** The entry of `table` at each position. */
export function lookUp(table: Table, positions: Float64Array, out = new Float64Array(positions.length)): Float64Array {
  fillInBlocks(out, (kernel, block, count, done) => {
    kernel.writeAll(block, positions.subarray(done, done + count));
    kernel.wasm.lookUpValues(table.address(kernel), block, count);
  });
  return out;
}
