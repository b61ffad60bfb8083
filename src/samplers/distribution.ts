import { lookUpType } from "../validation/parse.js";
import {
  BlockSampler,
  type Restorer,
  type Sampler,
  type SamplerSpec,
  type UnmarkedSpec,
  type VectorSampler,
  type VectorSpec,
} from "./core/sampler.js";
import type { perfectSlice } from "./density/perfect-slice.js";
import { DENSITY_SAMPLERS } from "./density/samplers.js";
import { DISTRIBUTION_SAMPLERS } from "./distributions/samplers.js";
import type { DistributionName, DistributionOf, DistributionSpec, PerDrawSpec } from "./distributions/table.js";
import { GARS_SAMPLERS } from "./gars/samplers.js";
import { MULTIVARIATE_SAMPLERS } from "./multivariate/samplers.js";
import { MULTIVARIATE_DENSITY_SAMPLERS } from "./multivariate-density/samplers.js";
import { PROCESS_SAMPLERS } from "./processes/samplers.js";

/** Everything that `toJSON` can describe: one table from each folder of samplers. */
const SAMPLERS: Record<string, Restorer> = {
  ...DISTRIBUTION_SAMPLERS,
  ...MULTIVARIATE_SAMPLERS,
  ...MULTIVARIATE_DENSITY_SAMPLERS,
  ...GARS_SAMPLERS,
  ...PROCESS_SAMPLERS,
  ...DENSITY_SAMPLERS,
};

type Factories = typeof MULTIVARIATE_SAMPLERS &
  typeof MULTIVARIATE_DENSITY_SAMPLERS &
  typeof GARS_SAMPLERS & { perfectSlice: typeof perfectSlice };

/** Any string, though an editor still offers the known ones. */
type Widened<Value> = Value extends string ? Value | (string & {}) : Value;

type FieldNames<Type> = Type extends DistributionName ? Exclude<keyof DistributionSpec<Type>, "type"> : never;
type FieldValue<Type, Field> = Type extends DistributionName
  ? Widened<DistributionSpec<Type>[Field & keyof DistributionSpec<Type>]>
  : never;

/** The fields that a spec of this `type` may have. Only those of the named distributions are known. */
type FieldsOf<Type> = [Type] extends [DistributionName]
  ? { [Field in FieldNames<Type>]?: FieldValue<Type, Field> }
  : SamplerSpec;

/** Samplers by name, where `Types` is inferred as the `type` of each, so that a spec's wrong field does not compile. */
export type CheckedSamplers<Types> = {
  readonly [Name in keyof Types]: Sampler | VectorSampler | ({ type: Types[Name] } & FieldsOf<Types[Name]>);
};

/** Keeps a named distribution with a wrong field from passing as a spec of any other kind. */
interface NoNamedDistribution<Type> {
  type: Exclude<Type, DistributionName>;
}

/** The sampler that a spec describes. A sampler stands for itself. */
export function restoreSampler(spec: unknown, owner = "distribution"): BlockSampler {
  if (spec instanceof BlockSampler) return spec;
  const { entry, fields } = lookUpType(SAMPLERS, spec, owner);
  return entry(fields as never, restoreSampler) as unknown as BlockSampler;
}

/** Builds a named distribution from plain data: the inverse of its `toJSON`. */
export function distribution<Name extends DistributionName>(spec: DistributionSpec<Name>): DistributionOf<Name>;
/** With an array of parameters, one entry for each draw, a distribution offers draws alone. */
export function distribution(spec: PerDrawSpec): Sampler;
/** Builds a distribution of vectors or matrices, a copula or a sampler for a hard target from plain data. */
export function distribution<Name extends keyof Factories>(
  spec: SamplerSpec & { type: Name },
): ReturnType<Factories[Name]>;
/** Builds a sampler of single numbers from plain data: the inverse of its `toJSON`. */
export function distribution<Type extends string>(spec: UnmarkedSpec & NoNamedDistribution<Type>): Sampler;
/** Builds a vector sampler from what its `toJSON` gave. */
export function distribution<Type extends string>(spec: VectorSpec & NoNamedDistribution<Type>): VectorSampler;
export function distribution(spec: SamplerSpec): Sampler | VectorSampler {
  return restoreSampler(spec) as unknown as Sampler;
}
