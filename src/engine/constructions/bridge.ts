// The Brownian bridge (Moskowitz and Caflisch 1996): the first normal fixes the end of the path, and each later one
// fills in a time between two that are known.
import { BridgeSplit } from "../../generated/kernel-layouts.js";
import { packStructs } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import type { FactorConstruction } from "./factor.js";

interface Cut {
  /** The interval runs over steps `first` to `end` − 1, and its right part starts at `middle`. */
  first: number;
  middle: number;
  end: number;
}

/** The edge strictly between `first` and `end` that is nearest to the time halfway between them. */
function middleEdge(edges: readonly number[], first: number, end: number): number {
  // Rounding leaves equal steps slightly unequal, and must not decide a tie.
  const target = edges[first] + (0.5 - 1e-9) * (edges[end] - edges[first]);
  let low = first + 1;
  for (let high = end - 1; low < high;) {
    const probe = (low + high) >> 1;
    if (target - edges[probe] <= edges[probe + 1] - target) high = probe;
    else low = probe + 1;
  }
  return low;
}

export function bridge(times: readonly number[]): FactorConstruction {
  const edges = [0, ...times];
  const cuts: Cut[] = [];
  const plan = (first: number, end: number): void => {
    if (end - first > 1) cuts.push({ first, middle: middleEdge(edges, first, end), end });
  };
  plan(0, times.length);
  for (const { first, middle, end } of cuts) {
    plan(first, middle);
    plan(middle, end);
  }

  const shares = cuts.map(({ first, middle, end }) => {
    const length = edges[end] - edges[first];
    const left = (edges[middle] - edges[first]) / length;
    const right = (edges[end] - edges[middle]) / length;
    return { left, right, variance: Math.fround(left * right * (length / edges[times.length])) };
  });
  // The best coordinates go to the cuts that add the most variance, which matters when the steps are unequal.
  const normalRows: number[] = [];
  Array.from(cuts.keys())
    .sort((i, j) => shares[j].variance - shares[i].variance)
    .forEach((cut, rank) => (normalRows[cut] = rank + 1));

  const splits = cuts.map(({ first, middle }, i) => ({
    leftWeight: Math.sqrt(shares[i].left),
    rightWeight: Math.sqrt(shares[i].right),
    leftRow: first,
    rightRow: middle,
    normalRow: normalRows[i],
  }));
  const table = new Table(packStructs(BridgeSplit, splits));
  return (kernel, normals, out, count, rowBytes) =>
    kernel.wasm.bridgeIncrements(table.address(kernel), times.length, normals, out, rowBytes, count);
}
