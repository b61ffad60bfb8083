import * as v from "valibot";
import { sampleCountField, estimationFields } from "../../engine/estimation.js";
import { namedField, parametersField } from "../../expression/index.js";
import type { Sampler, SamplerSpec, VectorSampler } from "../../samplers/core/sampler.js";
import { either, field, flag, listOf, nested, real, whole } from "../../validation/fields.js";
import type { Formula } from "./integrand.js";

type Law = Sampler | VectorSampler | SamplerSpec;

const lawField = nested<Law>("a sampler, or its description with a type");
const formulaField = field<Formula>({ kinds: ["text"], expected: "an expression or a function" }, (x) =>
  ["string", "function"].includes(typeof x),
);
export const rangeField = field<readonly number[]>(
  { kinds: ["list"], expected: "two finite numbers, the lower first" },
  (x) => listOf(real({ min: -1e150, max: 1e150 }), 2, 2).accepts(x) && (x as number[])[0] < (x as number[])[1],
);

/** `planEstimate` checks each range of a box, so as to name the one that is wrong. */
const anyRangeField = field<readonly number[]>(rangeField.info, Array.isArray);

export const controlSchema = v.strictObject({
  value: formulaField,
  /** Its exact mean, or its integral if there is a `box`. */
  mean: real(),
});

export const histogramSchema = v.strictObject({
  /** Up to 1,000. */
  bins: whole({ min: 1, max: 1000 }),
  /** Default: the range of a first look at the output. */
  range: v.optional(rangeField),
});

const { seed, generator, streams, sampling, directions, tolerance, trace } = estimationFields;

export const estimateSchema = v.strictObject({
  /** Independent random inputs, by name. A vector `x` gives the variables `x1`, `x2`, … */
  inputs: v.optional(namedField(lawField, 10_000)),
  /** Joins the `inputs`, in their order. */
  copula: v.optional(lawField),
  /** Variables to integrate over, each with its range: the result is then the integral. */
  box: v.optional(namedField(anyRangeField, 10_000)),
  /** What to average: an expression or a function of the variables, or up to 100 of them by name. */
  value: either(formulaField, namedField(formulaField, 100)),
  /** Named numbers for the expressions to use. */
  parameters: v.optional(parametersField()),
  /** From 2 to 10^12, rounded up to what the `sampling` needs. Default: 100,000. With a `tolerance` it is the maximum. */
  samples: v.optional(sampleCountField),
  ...{ seed, generator, streams, sampling, directions, tolerance, trace },
  /** Quantities with known means, or `true` for the inputs that have a finite variance. Default: false. */
  controlVariate: v.optional(
    either(flag(), listOf(nested<v.InferInput<typeof controlSchema>>("a { value, mean }"), 16)),
    false,
  ),
  /** Importance sampling: the laws to draw some of the inputs from, in place of their own. */
  proposals: v.optional(namedField(lawField, 10_000)),
  /** Whether to divide by the mean weight, which trades a bias of order 1 / samples for less variance. Default: false. */
  selfNormalized: v.optional(flag(), false),
  /** Up to 20 levels. Each gives a quantile and an expected shortfall, with their errors. */
  quantiles: v.optional(listOf(real({ above: 0, below: 1 }), 20)),
  histogram: v.optional(nested<v.InferInput<typeof histogramSchema>>("a { bins, range }")),
});

export type EstimateOptions = v.InferInput<typeof estimateSchema>;
