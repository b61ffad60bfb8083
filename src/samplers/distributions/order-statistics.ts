import * as v from "valibot";
import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { square } from "../../numerics/elementary.js";
import { listOf, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { PointSampler, type SamplerSpec, type VectorSampler } from "../core/sampler.js";
import { quantileAt } from "./parts/definition.js";
import { distributionField, NamedDistribution } from "./parts/distribution.js";
import { MAX_COUNT } from "./parts/fields.js";

const MAX_RANKS = 1e6;

const schema = v.strictObject({
  /** The distribution of the sample. */
  of: distributionField,
  /** The size of the sample, up to 1e15. */
  size: whole({ min: 1, max: MAX_COUNT }),
  /** Up to 1e6 places in the sorted sample, in rising order: 1 is the least value, and `size` the greatest. */
  ranks: listOf(whole({ min: 1, max: MAX_COUNT }), MAX_RANKS),
});

export type OrderStatisticsOptions = v.InferInput<typeof schema>;

/** A statistic whose level varies less than this would magnify the u-error of bulk inversion too much. */
const LEAST_SPREAD = 1e-3;

class OrderStatistics extends PointSampler {
  readonly dimension: number;
  private readonly gaps: Table;
  private readonly invertsInBulk: boolean;

  constructor(
    private readonly of: NamedDistribution,
    private readonly size: number,
    private readonly ranks: readonly number[],
  ) {
    super();
    this.dimension = ranks.length;
    this.gaps = new Table<Float64Array>(
      Float64Array.from([...ranks, size + 1], (rank, i) => rank - (ranks[i - 1] ?? 0)),
    );
    const levelVariance = (rank: number): number => (rank * (size + 1 - rank)) / (square(size + 1) * (size + 2));
    this.invertsInBulk = ranks.every((rank) => levelVariance(rank) >= square(LEAST_SPREAD));
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const values = count * this.dimension;
    const uppers = kernel.allocate(values);
    kernel.wasm.fillUniformOrderStatistics(stream, out, uppers, count, this.gaps.address(kernel), this.dimension);
    if (this.invertsInBulk) return this.of.invert(kernel, out, out, values);
    for (let i = 0; i < values; i++) {
      const x = quantileAt(this.of.definition, { lower: kernel.read(out, i), upper: kernel.read(uppers, i) });
      kernel.write(out, i, x);
    }
  }

  toJSON(): SamplerSpec {
    return { type: "orderStatistics", of: this.of.toJSON(), size: this.size, ranks: [...this.ranks] };
  }
}

/** The values at some ranks of a sorted sample, drawn together in a time that does not grow with its size. */
export function orderStatistics(options: OrderStatisticsOptions): VectorSampler {
  const { of, size, ranks } = parseOptions(schema, options, "orderStatistics");
  ranks.forEach((rank, i) => {
    const least = (ranks[i - 1] ?? 0) + 1;
    if (rank < least || rank > size)
      throw invalid(
        `orderStatistics.ranks[${i}]`,
        rank,
        `above the rank before it, and at most size, which is ${size}`,
      );
  });
  return new OrderStatistics(of as NamedDistribution, size, [...ranks]);
}
