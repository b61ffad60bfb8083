import type { LawName, LawOf, LawSpec } from "../distributions/laws.js";
import { LAW_SAMPLERS } from "../distributions/samplers.js";
import { MULTIVARIATE_SAMPLERS } from "../multivariate/samplers.js";
import { BlockSampler, type Restorer, type Sampler, type SamplerSpec } from "../sampling/sampler.js";
import { TARGET_SAMPLERS } from "../targets/samplers.js";
import { UNIVERSAL_SAMPLERS } from "../universal/samplers.js";
import { lookUpType } from "../validation/parse.js";

/** Everything that `toJSON` can describe: one table from each folder of samplers. */
const SAMPLERS: Record<string, Restorer> = {
  ...LAW_SAMPLERS,
  ...MULTIVARIATE_SAMPLERS,
  ...TARGET_SAMPLERS,
  ...UNIVERSAL_SAMPLERS,
};

/** The sampler that a spec describes. A sampler stands for itself. */
export function restoreSampler(spec: unknown, owner = "distribution"): BlockSampler {
  if (spec instanceof BlockSampler) return spec;
  const { entry, fields } = lookUpType(SAMPLERS, spec, owner);
  return entry(fields as never, restoreSampler) as unknown as BlockSampler;
}

/** Builds a named law from plain data: the inverse of its `toJSON`. */
export function distribution<Name extends LawName>(spec: LawSpec<Name>): LawOf<Name>;
/** Builds any sampler from plain data: the inverse of its `toJSON`. */
export function distribution(spec: SamplerSpec): Sampler;
export function distribution(spec: SamplerSpec): Sampler {
  return restoreSampler(spec) as unknown as Sampler;
}
