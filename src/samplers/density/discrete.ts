import * as v from "valibot";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { countUpTo } from "../../numerics/sorted.js";
import { oneOf } from "../../validation/fields.js";
import { copyNumbers, numbers } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import { checkLength } from "../../validation/weights.js";
import type { SamplerSpec } from "../core/sampler.js";
import { AliasTable } from "./alias.js";
import { GuideTable } from "./guide-table.js";
import { type Invertible, InvertingSampler } from "./inverting-sampler.js";
import { copyWeights, isRising, VALUE_RANGE } from "./weights.js";

const schema = v.strictObject({
  /** Up to 1e7 numbers from 0 to 1e300, not all zero. They need not sum to 1. */
  weights: numbers(),
  /** The value of each weight. Default: 0, 1, 2, … */
  values: v.optional(numbers()),
  /** `"alias"` takes constant time. `"guide"` is inversion: a larger uniform never gives a smaller value. Default: `"alias"`. */
  method: v.optional(oneOf(["alias", "guide"]), "alias"),
});

export type DiscreteOptions = v.InferInput<typeof schema>;

export class DiscreteSampler extends InvertingSampler {
  private readonly values: Table | undefined;
  private readonly alias: AliasTable | undefined;
  private guideTable: GuideTable | undefined;

  /** `values`, if any, never fall. */
  constructor(
    private readonly weights: Float64Array,
    values: Float64Array | undefined,
    method: "alias" | "guide",
    readonly toJSON: () => SamplerSpec,
  ) {
    super();
    this.values = values && new Table(values);
    this.alias = method === "alias" ? new AliasTable(weights) : undefined;
  }

  private get guide(): GuideTable {
    return (this.guideTable ??= new GuideTable(this.weights));
  }

  override draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    if (!this.alias) return super.draw(kernel, stream, out, count);
    this.alias.draw(kernel, stream, out, count);
    this.lookUp(kernel, out, count);
  }

  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void {
    this.guide.invert(kernel, uniforms, out, count);
    this.lookUp(kernel, out, count);
  }

  protected probabilityUpTo(x: number): number {
    const reached = this.values ? countUpTo(this.values.data, x) : Math.min(Math.floor(x) + 1, this.weights.length);
    return reached > 0 ? this.guide.cumulative.data[reached - 1] : 0;
  }

  private lookUp(kernel: Kernel, indices: Address, count: number): void {
    if (this.values) kernel.wasm.lookUpValues(this.values.address(kernel), indices, count);
  }
}

/** Draws indices, or the given values, in proportion to their weights. A weight of zero is never drawn. */
export function discrete(options: DiscreteOptions): Invertible {
  const { method, ...lists } = parseOptions(schema, options, "discrete");
  const weights = copyWeights(lists.weights, "discrete.weights");
  const values = lists.values && copyNumbers(lists.values, "discrete.values", VALUE_RANGE);
  if (values) checkLength(values, "discrete.values", weights.length, "the number of weights");
  const toJSON = (): SamplerSpec => ({
    type: "discrete",
    weights: Array.from(weights),
    ...(values && { values: Array.from(values) }),
    method,
  });
  if (!values || isRising(values)) return new DiscreteSampler(weights, values, method, toJSON);
  const order = Int32Array.from(values.keys()).sort((i, j) => values[i] - values[j] || i - j);
  const sorted = (list: Float64Array): Float64Array => list.map((_, i) => list[order[i]]);
  return new DiscreteSampler(sorted(weights), sorted(values), method, toJSON);
}
