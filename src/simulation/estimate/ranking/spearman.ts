// Spearman's rank correlation in bounded memory.
//
// For three independent samples, E[sign(x₁ − x₂) · sign(y₁ − y₃)] is the covariance of the mid-ranks of x and y, up to a
// constant (Hoeffding 1948). So each sample is ranked among two separate sets of its neighbours, near and far, and the
// product of a near rank and a far one estimates a covariance, or a variance, with no bias and whatever the ties.
import { describeOutput } from "../../../engine/outputs/held.js";
import { doubleAt, NO_ADDRESS, bytesOf } from "../../../kernel/address.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { allocateRows, LANES } from "../../../kernel/rows.js";
import { sum } from "../../../numerics/basic.js";
import { notFinite } from "../../../statistics/estimate.js";
import { momentsOf } from "../../../statistics/moments.js";
import { inputsOf } from "../inputs.js";
import { evaluatorOf, type IntegrandSpec } from "../integrand.js";
import { estimateFrom, outputsOf, type RankingMethod } from "./method.js";

/** In each set. A rank among so many is nearly as good as one among all. */
const NEIGHBOURS = 16;

interface NeighbourRanks {
  near: Address;
  far: Address;
  /** The samples that were ranked. */
  count: number;
}

function rank(kernel: Kernel, row: Address, present: Address | undefined, lanes: number): NeighbourRanks {
  const ring = kernel.allocate(LANES + 2 * NEIGHBOURS);
  if (present === undefined) kernel.copyBytes(row, ring, bytesOf(lanes));
  const kept = present === undefined ? lanes : kernel.wasm.keepPresent(row, present, ring, lanes);
  const each = Math.min(NEIGHBOURS, (kept - 1) >> 1);
  const ranks = { near: allocateRows(kernel), far: allocateRows(kernel), count: each > 0 ? kept : 0 };
  if (each < 1) return ranks;
  kernel.copyBytes(ring, doubleAt(ring, kept), bytesOf(2 * each));
  kernel.wasm.rankAmongNeighbours(ring, kept, 1, each, ranks.near);
  kernel.wasm.rankAmongNeighbours(ring, kept, each + 1, 2 * each, ranks.far);
  return ranks;
}

export function spearmanMethod(spec: IntegrandSpec): RankingMethod {
  const { names, rows } = inputsOf(spec, false);
  const evaluator = evaluatorOf(spec, names, 0, { showsDraws: true });
  const inputs = [...names, ...(evaluator.shownDraws ?? [])];
  return {
    inputs,
    // The output's variance, and then each input's variance and covariance.
    length: 1 + 2 * inputs.length,
    evaluations: 1,

    addBlock(kernel, rng, count, sumsOf) {
      const product = (a: NeighbourRanks, b: NeighbourRanks): number => kernel.wasm.dotProduct(a.near, b.far, a.count);
      const { variables } = rows(kernel, { count, rng, uniforms: NO_ADDRESS });
      const outputs = outputsOf(evaluator, kernel, rng, count, variables);
      const inputRows = [
        ...variables,
        ...outputs.splice(outputs.length - (inputs.length - names.length)).map(({ values }) => values),
      ];
      const ofAll = inputRows.map((row) => rank(kernel, row, undefined, count));
      for (const { name, values, present } of outputs) {
        if (present === undefined && !Number.isFinite(momentsOf(kernel, values, count).mean))
          throw notFinite(describeOutput({ name }));
        const [y, sums] = [rank(kernel, values, present, count), sumsOf(name)];
        sums[0] += product(y, y);
        inputRows.forEach((row, i) => {
          const x = present === undefined ? ofAll[i] : rank(kernel, row, present, count);
          sums[1 + 2 * i] += product(x, x);
          sums[2 + 2 * i] += (product(x, y) + product(y, x)) / 2;
        });
      }
    },

    estimate(batches) {
      const column = (index: number): number[] => batches.map((sums) => sums[index]);
      return inputs.map((_, i) => {
        const [yy, xx, xy] = [column(0), column(1 + 2 * i), column(2 + 2 * i)];
        const [ofY, ofX] = [sum(yy), sum(xx)];
        const scale = Math.sqrt(ofX * ofY);
        const rho = sum(xy) / scale;
        return estimateFrom(
          rho,
          xy.map((own, batch) => own / scale - (rho / 2) * (xx[batch] / ofX + yy[batch] / ofY)),
        );
      });
    },
  };
}
