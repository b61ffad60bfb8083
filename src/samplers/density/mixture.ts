import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { bisect } from "../../numerics/bisect.js";
import { listOf, oneOf } from "../../validation/fields.js";
import { numbers } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import { checkLength } from "../../validation/weights.js";
import { type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { GuideTable } from "./guide-table.js";
import { type Invertible, type InvertingSampler, isInvertible } from "./inverting-sampler.js";
import { drawOne, samplerField } from "./nested.js";
import { copyWeights } from "./weights.js";

const MAX_COMPONENTS = 10_000;

const schema = v.strictObject({
  /** Up to 10,000 samplers of single numbers. */
  components: listOf(samplerField(), MAX_COMPONENTS),
  /** The weight of each. They need not sum to 1. Default: all equal. */
  weights: v.optional(numbers()),
  /**
   * How the chosen component draws: by `"inversion"`, a block at a time, or by its `"own"` method, a value at a time,
   * which is several times slower. Default: `"inversion"` if every component has a quantile function.
   */
  method: v.optional(oneOf(["inversion", "own"])),
});

export type MixtureOptions = v.InferInput<typeof schema>;

class Mixture extends ScalarSampler implements Invertible {
  private readonly guide: GuideTable;
  private parts: { part: Invertible; weight: number }[] | undefined;

  constructor(
    private readonly components: readonly ScalarSampler[],
    private readonly weights: Float64Array,
    private readonly method: "inversion" | "own",
  ) {
    super();
    this.guide = new GuideTable(weights);
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    if (this.method === "inversion") return this.drawByInversion(kernel, stream, out, count);
    // Choices and draws alternate in the stream, or the values would depend on how the calls are split.
    const room = kernel.allocate(1);
    for (let i = 0; i < count; i++) {
      kernel.wasm.fillUniforms(stream, room, 1);
      this.guide.invert(kernel, room, room, 1);
      const x = drawOne(this.components[kernel.read(room)], kernel, stream, room);
      kernel.write(out, i, x);
    }
  }

  cdf(x: number): number {
    const parts = this.invertibleParts();
    // Both sums run in the same order, so the ratio ends at exactly 1.
    let [reached, total] = [0, 0];
    for (const { part, weight } of parts) {
      reached += weight * part.cdf(x);
      total += weight;
    }
    return reached / total;
  }

  /** It lies between the least and the greatest of the components' own quantiles. */
  quantile(u: number): number {
    const quantiles = this.invertibleParts().map(({ part }) => part.quantile(u));
    const [low, high] = [Math.min(...quantiles), Math.max(...quantiles)];
    if (u === 1) return high;
    return this.cdf(low) >= u ? low : bisect(low, high, (x) => this.cdf(x) >= u)[1];
  }

  toJSON(): SamplerSpec {
    const components = this.components.map((component) => component.toJSON());
    return { type: "mixture", components, weights: Array.from(this.weights), method: this.method };
  }

  /** The components that have any weight, with weights of at most 1. */
  private invertibleParts(): { part: Invertible; weight: number }[] {
    if (this.parts) return this.parts;
    const largest = Math.max(...this.weights);
    return (this.parts = this.components.flatMap((part, i) => {
      if (this.weights[i] === 0) return [];
      if (isInvertible(part)) return { part, weight: this.weights[i] / largest };
      const message = `This mixture has no cdf or quantile, since components[${i}] has none. Describe that one with pinv.`;
      throw new WasmonteError("unsupported", message, { field: `mixture.components[${i}]` });
    }));
  }

  /** Two uniforms for each draw: one picks the component, which inverts the other. */
  private drawByInversion(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const { wasm } = kernel;
    const groups = this.components.length;
    const [scratch, values, ends] = [kernel.allocate(2 * count), kernel.allocate(count), kernel.allocate(groups)];
    wasm.fillUniforms(stream, scratch, 2 * count);
    wasm.splitPairs(scratch, out, values, count);
    this.guide.invert(kernel, out, out, count);
    wasm.groupByKey(out, values, scratch, count, ends, groups);
    // In rising order, each group overwrites what the last one wrote past its end.
    for (let group = 0, start = 0; start < count; group++) {
      const end = kernel.readWord(ends, group);
      const component = this.components[group] as InvertingSampler;
      if (end > start) component.invert(kernel, doubleAt(scratch, start), doubleAt(values, start), end - start);
      start = end;
    }
    wasm.lookUpValues(values, out, count);
  }
}

/**
 * Draws from one of several samplers, chosen anew for each draw in proportion to its weight. Its `cdf` and `quantile`
 * need those of every component.
 */
export function mixture(options: MixtureOptions): Invertible {
  const fields = parseOptions(schema, options, "mixture");
  const components = [...fields.components] as ScalarSampler[];
  const weights = copyWeights(fields.weights ?? components.map(() => 1), "mixture.weights");
  checkLength(weights, "mixture.weights", components.length, "the number of components");
  const lacking = components.findIndex((component) => !("invert" in component));
  if (fields.method === "inversion" && lacking >= 0) {
    throw invalid("mixture.method", fields.method, `"own", since components[${lacking}] has no quantile function`);
  }
  return new Mixture(components, weights, fields.method ?? (lacking < 0 ? "inversion" : "own"));
}
