import { invalid } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { ScalarSampler, type SamplerSpec } from "../core/sampler.js";

/** A law of one number with a quantile function in bulk. */
export interface Marginal {
  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void;
  toJSON(): SamplerSpec;
}

export function marginalOf(law: unknown, field: string): Marginal {
  if (law instanceof ScalarSampler && "invert" in law && law.drawCount === undefined) return law as Marginal;
  throw invalid(field, law, "a law with a quantile function and fixed parameters, such as normal() or pinv({ pdf })");
}
