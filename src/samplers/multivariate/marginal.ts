import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { ScalarSampler, type SamplerSpec } from "../core/sampler.js";
import { type Invertible, isInvertible } from "../density/inverting-sampler.js";

/** A distribution of one number with a quantile function in bulk. */
export interface Marginal {
  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void;
  toJSON(): SamplerSpec;
}

/** Inverts a value at a time, for a sampler with no kernel for it, such as a mixture. */
class SlowMarginal implements Marginal {
  constructor(private readonly sampler: Invertible) {
    // A mixture that has no quantiles says so now, and not in the middle of a job.
    sampler.quantile(0.5);
  }

  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void {
    const quantiles = kernel.copyOut(uniforms, count).map((u) => this.sampler.quantile(u));
    kernel.writeAll(out, quantiles);
  }

  toJSON(): SamplerSpec {
    return this.sampler.toJSON();
  }
}

export function marginalOf(distribution: unknown, field: string): Marginal {
  if (distribution instanceof SlowMarginal) return distribution;
  if (distribution instanceof ScalarSampler && distribution.drawCount === undefined) {
    if ("invert" in distribution) return distribution as Marginal;
    if (isInvertible(distribution)) return new SlowMarginal(distribution);
  }
  throw invalid(
    field,
    distribution,
    "a distribution with a quantile function and fixed parameters, such as normal() or pinv({ pdf })",
  );
}
