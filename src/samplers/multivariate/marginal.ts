import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { ScalarSampler, type SamplerSpec } from "../core/sampler.js";

/** A distribution of one number with a quantile function in bulk. */
export interface Marginal {
  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void;
  toJSON(): SamplerSpec;
}

export function marginalOf(distribution: unknown, field: string): Marginal {
  if (distribution instanceof ScalarSampler && "invert" in distribution && distribution.drawCount === undefined)
    return distribution as Marginal;
  throw invalid(
    field,
    distribution,
    "a distribution with a quantile function and fixed parameters, such as normal() or pinv({ pdf })",
  );
}
