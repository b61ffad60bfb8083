// Sums values over their grids, a batch at a time, and turns the sums into quantiles and histograms.
//
// One entry's sums are a vector: 1 (which counts batches), the batch's size, a pair for each edge of each tail, and the
// histogram's cells. Each is estimated as a ratio to the size. Under a replicated design the run keeps that vector for
// each batch of replications. Otherwise a batch is a block, and the run keeps one set of three vectors: the sums, their
// squares, and their products with the size.
import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import type { MeanWithError } from "../../statistics/estimate.js";
import { ratioError, ratioOf, sumOfSquares } from "../../statistics/ratio.js";
import type { OutputSummary } from "../../statistics/summary.js";
import type { OutputGrid } from "./grid.js";
import { estimateHistogram } from "./histogram.js";
import { estimateTail, justBelow } from "./tails.js";

const [BATCH_COUNT, SIZE, FIRST_SUM] = [0, 1, 2];

/** The doubles in one entry's vector, which is even for the SIMD loops. */
export function vectorLength({ tails, histogramEdges }: OutputGrid): number {
  const cells = histogramEdges ? histogramEdges.length + 1 : 0;
  return tails.reduce((length, { edges }) => length + 2 * edges.length, FIRST_SUM + cells + (cells % 2));
}

/** All the tails' edges in one rising list, so that a value is searched for once. `sumTails` says what `picks` are. */
function mergeTails({ tails }: OutputGrid): { edges: Float64Array; picks: Int32Array } {
  const thresholds = tails.map(({ sign, edges }) => Array.from(edges, (x) => (sign > 0 ? x : justBelow(-x))).reverse());
  const edges = Float64Array.from(new Set(thresholds.flat())).sort();
  const places = new Map(Array.from(edges, (x, i) => [x, i]));
  const picks = thresholds.flatMap((list, i) =>
    list.map((x) => places.get(x)! + (tails[i].sign > 0 ? 0 : edges.length)),
  );
  return { edges, picks: Int32Array.from(picks) };
}

const mergedTails = new WeakMap<OutputGrid, ReturnType<typeof mergeTails>>();

export interface GridSummer {
  /** Adds one batch of one entry. `size` is what the batch adds to the denominator. */
  add(entry: number, values: Address, weights: Address, count: number, size: number): void;
  /** The vectors of all entries, one after another. */
  sums(): Float64Array;
}

/** Starts sums from zero, in the open scope. */
export function gridSummer(kernel: Kernel, grids: readonly OutputGrid[], replicated: boolean): GridSummer {
  const { wasm } = kernel;
  let [end, longest] = [0, 0];
  const entries = grids.map((grid) => {
    if (!mergedTails.has(grid)) mergedTails.set(grid, mergeTails(grid));
    const { edges, picks } = mergedTails.get(grid)!;
    const bins = grid.histogramEdges ?? [];
    const [start, length] = [end, vectorLength(grid)];
    end += (replicated ? 1 : 3) * length;
    longest = Math.max(longest, length);
    const tables = { edges: kernel.copyIn(edges), picks: kernel.copyInWords(picks), bins: kernel.copyIn(bins) };
    return { start, length, ...tables, edgeCount: edges.length, pickCount: picks.length, binEdgeCount: bins.length };
  });
  const [totals, vector, work] = [kernel.filled(end, 0), kernel.filled(longest, 1), kernel.allocate(3 * longest)];

  return {
    add(entry, values, weights, count, size) {
      const { start, length, edges, edgeCount, picks, pickCount, bins, binEdgeCount } = entries[entry];
      kernel.write(vector, SIZE, size);
      kernel.write(vector, length - 1, 0);
      const [tailSums, binSums] = [doubleAt(vector, FIRST_SUM), doubleAt(vector, FIRST_SUM + 2 * pickCount)];
      if (edgeCount > 0) wasm.sumTails(values, weights, count, edges, edgeCount, picks, pickCount, work, tailSums);
      if (binEdgeCount > 0) wasm.sumBins(values, weights, count, bins, binEdgeCount, work, binSums);
      if (replicated) wasm.addScaledBlock(vector, doubleAt(totals, start), length, 1);
      else wasm.addBatchSums(vector, length, size, doubleAt(totals, start));
    },
    sums: () => kernel.copyOut(totals, end),
  };
}

function ratioOverBlocks(sums: Float64Array, start: number, length: number, index: number): MeanWithError {
  const [size, sizeSquares] = [sums[start + SIZE], sums[start + length + SIZE]];
  const [total, squares, products] = [0, 1, 2].map((part) => sums[start + part * length + index]);
  const value = total / size;
  const residualSquares = (squares - 2 * value * products + value * value * sizeSquares) / (size * size);
  return { value, ...ratioError(residualSquares, sums[start + BATCH_COUNT]) };
}

function ratioOverReplications(batches: readonly Float64Array[], start: number, index: number): MeanWithError {
  const column = (at: number): number[] => batches.map((sums) => sums[start + at]);
  const { value, residuals } = ratioOf(column(index), column(SIZE));
  return { value, ...ratioError(sumOfSquares(residuals), batches.length) };
}

/** The quantiles and histogram of each entry, from the sums of the batches that are not empty. */
export function estimateGrids(
  grids: readonly OutputGrid[],
  batches: readonly Float64Array[],
  { replicated, weighted }: { replicated: boolean; weighted: boolean },
): Pick<OutputSummary, "quantiles" | "histogram">[] {
  let end = 0;
  return grids.map((grid) => {
    const [start, length] = [end, vectorLength(grid)];
    end += (replicated ? 1 : 3) * length;
    let next = FIRST_SUM;
    /** The reader of the next `count` ratios. */
    function take(count: number): (index: number) => MeanWithError {
      const first = (next += count) - count;
      return (i) =>
        replicated
          ? ratioOverReplications(batches, start, first + i)
          : ratioOverBlocks(batches[0], start, length, first + i);
    }
    const { tails, histogramEdges } = grid;
    const quantiles = tails.map((tail) => estimateTail(tail, take(2 * tail.edges.length), weighted));
    return {
      ...(tails.length > 0 && { quantiles }),
      ...(histogramEdges && { histogram: estimateHistogram(histogramEdges, take(histogramEdges.length + 1)) }),
    };
  });
}
