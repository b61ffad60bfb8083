import * as v from "valibot";
import { type Address, type Kernel, kernel } from "../kernel/kernel.js";
import { type Rng, streamOf } from "../random/rng.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../sampling/sampler.js";
import { NORMAL_KERNELS, normalMethodField } from "../sampling/standard-normal.js";
import { real } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";

const schema = v.strictObject({
  /** Default: 0. */
  mean: v.optional(real({ min: -1e300, max: 1e300 }), 0),
  /** The standard deviation. Default: 1. */
  sd: v.optional(real({ min: 1e-150, max: 1e150 }), 1),
  /** Default: `"ziggurat"`, the fastest. */
  method: v.optional(normalMethodField, "ziggurat"),
});

export type NormalOptions = v.InferInput<typeof schema>;

class Normal extends ScalarSampler {
  constructor(private readonly options: v.InferOutput<typeof schema>) {
    super();
  }

  draw({ wasm }: Kernel, stream: Address, out: Address, count: number): void {
    const { mean, sd, method } = this.options;
    wasm[NORMAL_KERNELS[method]](stream, out, count);
    if (mean !== 0 || sd !== 1) wasm.affineBlock(out, out, count, sd, mean);
  }

  protected override sampleOne(rng: Rng): number {
    const { mean, sd, method } = this.options;
    return method === "ziggurat" ? kernel().wasm.drawZiggurat(streamOf(rng)) * sd + mean : super.sampleOne(rng);
  }

  toJSON(): SamplerSpec {
    return { type: "normal", ...this.options };
  }
}

/** The normal law. */
export function normal(options: NormalOptions = {}): Sampler {
  return new Normal(parseOptions(schema, options, "normal"));
}
