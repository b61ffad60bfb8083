import * as v from "valibot";
import { invalid } from "../../errors.js";
import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { listOf, oneOf } from "../../validation/fields.js";
import { numbers } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { GuideTable } from "./guide-table.js";
import type { InvertingSampler } from "./inverting-sampler.js";
import { drawOne, samplerField } from "./nested.js";
import { checkLength, copyWeights } from "./weights.js";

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

class Mixture extends ScalarSampler {
  private readonly guide: GuideTable;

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

  toJSON(): SamplerSpec {
    const components = this.components.map((component) => component.toJSON());
    return { type: "mixture", components, weights: Array.from(this.weights), method: this.method };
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

/** Draws from one of several samplers, chosen anew for each draw in proportion to its weight. */
export function mixture(options: MixtureOptions): Sampler {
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
