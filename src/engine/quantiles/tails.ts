// Quantiles and expected shortfall in bounded memory.
//
// A pilot lays a fine grid around the quantile. The run then estimates two plain means at each edge, the chance of
// passing it and the mean excess over it, so their errors are right under every sampling. The quantile is where the
// first crosses its level, and its interval is where the level's interval does (Woodruff 1952).
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import type { Estimate, Warning } from "../../statistics/estimate.js";
import type { ErrorBar } from "../results.js";
import { sumCells } from "./cells.js";

export interface QuantileEstimate extends Estimate {
  level: number;
  /** The mean of the tail beyond the quantile: the upper tail from a level of 0.5 up, and otherwise the lower. */
  expectedShortfall: Estimate;
}

/** An upper tail of `sign` times the output, which has probability `chance`. */
export interface Tail {
  level: number;
  sign: number;
  chance: number;
  edges: Float64Array;
}

/** Edges, in the pilot's standard errors from its quantile. The far ones serve a run that is shorter than the pilot. */
const OFFSETS = [0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 6, 9, 14, 24, 48, 96];

/** Uneven weights can leave a tail to a few samples. Its chance must be known as well as from this many even ones. */
const FEWEST_EFFECTIVE = 30;

function justBelow(x: number): number {
  return x - Math.max(Math.abs(x) * Number.EPSILON, Number.MIN_VALUE);
}

/** The grid for a level, from a pilot's values in rising order and their weights. */
export function planTail(level: number, sorted: Float64Array, weights: Float64Array): Tail {
  const sign = level >= 0.5 ? 1 : -1;
  const size = sorted.length;
  const chance = Math.min(level, 1 - level);
  const inward = (rank: number): number => (sign > 0 ? size - 1 - rank : rank);

  let [sum, squares] = [0, 0];
  for (let rank = 0; rank < size && sum < chance * size; rank++) {
    sum += weights[inward(rank)];
    squares += weights[inward(rank)] * weights[inward(rank)];
  }
  const deviation = Math.sqrt(squares) / size;
  const targets = [...OFFSETS.map((x) => -x).reverse(), 0, ...OFFSETS].map(
    (offset) => size * (chance + offset * deviation),
  );

  const points = new Set([sign * sorted[inward(0)], sign * sorted[inward(size - 1)]]);
  sum = 0;
  for (let rank = 0, next = 0; rank < size && next < targets.length; rank++) {
    sum += weights[inward(rank)];
    for (; sum >= targets[next]; next++) points.add(sign * sorted[inward(rank)]);
  }
  // An edge just below each point shows any atom there, so a discrete output's quantile is one of its values.
  const edges = Float64Array.from(new Set([...points].flatMap((x) => [justBelow(x), x]))).sort();
  return { level, sign, chance, edges };
}

/** Appends a block's sums: for each edge, the weight above it and the weighted excess over it. */
export function sumTail(
  kernel: Kernel,
  { sign, edges }: Tail,
  values: Address,
  weights: Address,
  count: number,
  sums: number[],
): void {
  const signed = allocateRows(kernel);
  kernel.wasm.affineBlock(values, signed, count, sign, 0);
  const origin = edges[edges.length >> 1];
  const cells = sumCells(kernel, signed, weights, count, edges, origin);
  let [weight, total] = [0, 0];
  for (let edge = edges.length - 1; edge >= 0; edge--) {
    weight += cells[2 * edge + 2];
    total += cells[2 * edge + 3];
    sums.push(weight, total - weight * (edges[edge] - origin));
  }
}

/** `nextMean` gives the means of the sums of `sumTail`, in turn. */
export function estimateTail(
  { level, sign, chance, edges }: Tail,
  nextMean: () => ErrorBar & { value: number },
  weighted: boolean,
): QuantileEstimate {
  const means = Array.from(edges, () => ({ above: nextMean(), excess: nextMean() })).reverse();
  const last = edges.length - 1;

  /** The first edge that is passed with at most this chance. */
  function edgeAt(target: number): number {
    const edge = means.findIndex(({ above }) => above.value <= target);
    return edge < 0 ? last : edge;
  }

  function crossing(target: number): number {
    const edge = edgeAt(target);
    const [before, after] = [means[edge - 1]?.above.value, means[edge].above.value];
    if (edge === 0 || after > target || edges[edge - 1] === justBelow(edges[edge])) return edges[edge];
    return edges[edge - 1] + ((edges[edge] - edges[edge - 1]) * (before - target)) / (before - after);
  }

  const value = crossing(chance);
  const upper = edgeAt(chance);
  const nearest = upper > 0 && value - edges[upper - 1] < edges[upper] - value ? upper - 1 : upper;
  const { above, excess } = means[nearest];
  const [low, high] = [crossing(chance + above.halfWidth), crossing(chance - above.halfWidth)];

  const warnings: Warning[] = [];
  if (means[last].above.value > chance - above.halfWidth || means[0].above.value < chance) {
    const message = `The quantile at ${level} is too far out for these samples, so its error is unreliable. Run more, or use proposals.`;
    warnings.push({ code: "few-nonzero-samples", message });
  } else if (weighted && above.stdError * Math.sqrt(FEWEST_EFFECTIVE) > above.value) {
    const message = `A few weights dominate the tail of the quantile at ${level}, so its error is unreliable. Run more, or move the proposals toward it.`;
    warnings.push({ code: "dominant-sample", message });
  } else if (low === high) {
    const message = `The whole interval of the quantile at ${level} is one value, so its error is unknown rather than zero.`;
    warnings.push({ code: "replications-agree", message });
  }

  // Rockafellar and Uryasev (2000). The mean excess over the quantile is that over the edge, less the strip between.
  const strip = ((value - edges[nearest]) * (above.value + chance)) / 2;
  const shortfall = value + (excess.value - strip) / chance;
  const reach = excess.halfWidth / chance;
  const signedInterval = (a: number, b: number): [number, number] => (sign > 0 ? [a, b] : [-b, -a]);
  return {
    level,
    value: sign * value + 0,
    stdError: above.halfWidth > 0 ? ((high - low) / 2) * (above.stdError / above.halfWidth) : 0,
    interval: signedInterval(low, high),
    warnings,
    expectedShortfall: {
      value: sign * shortfall + 0,
      stdError: excess.stdError / chance,
      interval: signedInterval(shortfall - reach, shortfall + reach),
      warnings: [...warnings],
    },
  };
}
