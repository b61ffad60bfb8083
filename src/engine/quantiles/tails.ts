// Quantiles and expected shortfall in bounded memory.
//
// A pilot lays a fine grid around the quantile. The run then estimates two plain means at each edge, the chance of
// passing it and the mean excess over it, so their errors are right under every sampling. The quantile is where the
// first crosses its level, and its interval is where the level's interval does (Woodruff 1952).
import type { MeanWithError, Warning } from "../../statistics/estimate.js";
import type { QuantileEstimate } from "../../statistics/summary.js";

/** An upper tail of `sign` times the output, which has probability `chance`. */
export interface Tail {
  level: number;
  sign: number;
  chance: number;
  edges: Float64Array;
  /** Set if all the values that it was planned from were whole numbers. */
  whole?: boolean;
}

/** Edges, in the pilot's standard errors from its quantile. The far ones serve a run that is shorter than the pilot. */
const OFFSETS = {
  fine: [0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 6, 9, 14, 24, 48, 96],
  coarse: [0.5, 1, 1.75, 3, 5, 12],
};

/** Uneven weights can leave a tail to a few samples. Its chance must be known as well as from this many even ones. */
const FEWEST_EFFECTIVE = 30;

/** The next double down. */
export function justBelow(x: number): number {
  // A step of just over half the spacing rounds to the neighbour (Rump, Zimmermann, Boldo and Melquiond 2009).
  return x - Math.max(Math.abs(x) * (Number.EPSILON / 2) * (1 + Number.EPSILON), Number.MIN_VALUE);
}

export function sideOf(level: number): Pick<Tail, "level" | "sign" | "chance"> {
  return { level, sign: level >= 0.5 ? 1 : -1, chance: Math.min(level, 1 - level) };
}

/** The edges for a level, from values in rising order, whose weights are shares of `total`. */
export function planTail(
  level: number,
  { values: sorted, weights, total }: { values: Float64Array; weights?: Float64Array; total: number },
  coarse: boolean,
): Tail {
  const { sign, chance } = sideOf(level);
  const size = sorted.length;
  const inward = (rank: number): number => (sign > 0 ? size - 1 - rank : rank);

  const weightAt = (rank: number): number => (weights ? weights[inward(rank)] : 1);

  let [sum, squares] = [0, 0];
  for (let rank = 0; rank < size && sum < chance * total; rank++) {
    sum += weightAt(rank);
    squares += weightAt(rank) * weightAt(rank);
  }
  const deviation = Math.sqrt(squares) / total;
  const offsets = OFFSETS[coarse ? "coarse" : "fine"];
  const targets = [...offsets.map((x) => -x).reverse(), 0, ...offsets].map(
    (offset) => total * (chance + offset * deviation),
  );

  const places = [0, size - 1];
  sum = 0;
  for (let rank = 0, next = 0; rank < size && next < targets.length; rank++) {
    sum += weightAt(rank);
    for (; sum >= targets[next]; next++) places.push(inward(rank));
  }
  // An edge just below a point shows any atom there, so a discrete output's quantile is one of its values.
  const points = places.flatMap((at) => {
    const x = sign * sorted[at];
    const tied = sorted[at] === sorted[at - 1] || sorted[at] === sorted[at + 1];
    return tied || !coarse || Number.isInteger(x) ? [justBelow(x), x] : [x];
  });
  const whole = places.every((at) => Number.isInteger(sorted[at])) && sorted.every(Number.isInteger);
  return { level, sign, chance, edges: Float64Array.from(new Set(points)).sort(), ...(whole && { whole }) };
}

/** `meanAt` gives, for each edge from the top down, the probability of passing it and then the mean excess over it. */
export function estimateTail(
  { level, sign, chance, edges, whole }: Tail,
  meanAt: (index: number) => MeanWithError,
  weighted: boolean,
): QuantileEstimate {
  const last = edges.length - 1;
  const passing = Array.from(edges, (_, edge) => meanAt(2 * (last - edge)));

  /** The first edge that is passed with at most this chance. */
  function edgeAt(target: number): number {
    const edge = passing.findIndex(({ value }) => value <= target);
    return edge < 0 ? last : edge;
  }

  function crossing(target: number): number {
    const edge = edgeAt(target);
    const [before, after] = [passing[edge - 1]?.value, passing[edge].value];
    if (edge === 0 || after > target || edges[edge - 1] === justBelow(edges[edge])) return edges[edge];
    // An edge just below a point stands for that point, or for the whole number before it.
    const endsBelowPoint = edge < last && edges[edge] === justBelow(edges[edge + 1]);
    const [from, to] = [
      edges[edge - 1],
      endsBelowPoint && (whole || after === target) ? edges[edge + 1] - Number(whole === true) : edges[edge],
    ];
    const x = from + ((to - from) * (before - target)) / (before - after);
    return whole && to > from && Number.isInteger(from) ? Math.ceil(x) : x;
  }

  const value = crossing(chance);
  const upper = edgeAt(chance);
  const nearest = upper > 0 && value - edges[upper - 1] < edges[upper] - value ? upper - 1 : upper;
  const [above, excess] = [passing[nearest], meanAt(2 * (last - nearest) + 1)];
  const [low, high] = [crossing(chance + above.halfWidth), crossing(chance - above.halfWidth)];

  const warnings: Warning[] = [];
  if (!(passing[last].value <= chance - above.halfWidth) || passing[0].value < chance) {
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
    stdError: above.halfWidth > 0 ? ((high - low) / 2) * (above.stdError / above.halfWidth) : above.stdError,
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
