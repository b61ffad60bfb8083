import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { real } from "../../validation/fields.js";
import { parseValue } from "../../validation/parse.js";
import { type Sampler, ScalarSampler } from "../core/sampler.js";

/** A sampler that knows its distribution function and the inverse. */
export interface Invertible extends Sampler {
  /** The probability of `x` or less. */
  cdf(x: number): number;
  /** The least x whose `cdf` reaches `u`, for `u` from 0 to 1. */
  quantile(u: number): number;
}

export function isInvertible(sampler: object): sampler is Invertible {
  return "cdf" in sampler && "quantile" in sampler;
}

/** Each draw is the quantile of one uniform. */
export abstract class InvertingSampler extends ScalarSampler implements Invertible {
  /** Writes the quantiles of `count` uniforms. `out` may be `uniforms`. */
  abstract invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void;
  protected abstract probabilityUpTo(x: number): number;

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    kernel.wasm.fillUniforms(stream, out, count);
    this.invert(kernel, out, out, count);
  }

  cdf(x: number): number {
    if (typeof x !== "number" || Number.isNaN(x)) parseValue(real(), x, "x");
    return this.probabilityUpTo(x);
  }

  quantile(u: number): number {
    if (!(typeof u === "number" && u >= 0 && u <= 1)) parseValue(real({ min: 0, max: 1 }), u, "u");
    return withKernel((kernel) => {
      const block = kernel.filled(1, u);
      this.invert(kernel, block, block, 1);
      return kernel.read(block);
    });
  }
}
