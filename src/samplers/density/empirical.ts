import * as v from "valibot";
import { flag } from "../../validation/fields.js";
import { copyNumbers, numbers } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import type { SamplerSpec } from "../core/sampler.js";
import { DiscreteSampler } from "./discrete.js";
import type { Invertible } from "./inverting-sampler.js";
import { TabulatedSampler } from "./tabulated.js";
import { VALUE_RANGE } from "./weights.js";

const schema = v.strictObject({
  /** Up to 1e7 observations, in any order. */
  data: numbers(),
  /** Whether quantiles run linearly between the sorted observations, as in NumPy's `quantile`. Default: false. */
  interpolate: v.optional(flag(), false),
});

export type EmpiricalOptions = v.InferInput<typeof schema>;

/** Inverts the empirical distribution of some data: each draw is one of them, unless `interpolate` is set. */
export function empirical(options: EmpiricalOptions): Invertible {
  const { data, interpolate } = parseOptions(schema, options, "empirical");
  const sorted = copyNumbers(data, "empirical.data", VALUE_RANGE).sort();
  const toJSON = (): SamplerSpec => ({ type: "empirical", data: Array.from(sorted), interpolate });
  return interpolate && sorted.length > 1
    ? new TabulatedSampler(sorted, { masses: new Float64Array(sorted.length - 1).fill(1) }, toJSON)
    : new DiscreteSampler(new Float64Array(sorted.length).fill(1), sorted, "guide", toJSON);
}
