import * as v from "valibot";
import { sampleCountField, estimationFields } from "../../engine/estimation.js";
import { MAX_CONTROLS, MAX_SCENARIOS, outputFields, rangeField } from "../../engine/outputs/plan.js";
import { dataField, namedField, parametersField } from "../../expression/index.js";
import type { Sampler, SamplerSpec, VectorSampler } from "../../samplers/core/sampler.js";
import { either, field, flag, listOf, nested, oneOf, real, text } from "../../validation/fields.js";
import type { Formula } from "./evaluator.js";

type InputSampler = Sampler | VectorSampler | SamplerSpec;

const samplerField = nested<InputSampler>("a sampler, or its description with a type");
const formulaField = field<Formula>({ kinds: ["text"], expected: "an expression or a function" }, (x) =>
  ["string", "function"].includes(typeof x),
);

/** `planEstimate` checks each range of a box, so as to name the one that is wrong. */
const anyRangeField = field<readonly number[]>(rangeField.info, Array.isArray);

export const controlSchema = v.strictObject({
  value: formulaField,
  /** Its exact mean, or its integral if there is a `box`. */
  mean: real(),
});

const { seed, generator, streams, sampling, directions } = estimationFields;

export const estimateSchema = v.strictObject({
  /** Independent random inputs, by name. A vector `x` gives the variables `x1`, `x2`, … */
  inputs: v.optional(namedField(samplerField, 10_000)),
  /** Joins the `inputs`, in their order. */
  copula: v.optional(samplerField),
  /** Variables to integrate over, each with its range: the result is then the integral. */
  box: v.optional(namedField(anyRangeField, 10_000)),
  /** What to average: an expression or a function of the variables, or up to 100 of them by name. */
  value: v.optional(either(formulaField, namedField(formulaField, 100))),
  /** In place of `value`: a simulation with variables, loops and draws, of up to 50,000 characters. */
  script: v.optional(text()),
  /** Named lists of numbers for the script to use, each of up to 10^7. */
  data: v.optional(dataField()),
  /** Named numbers for the expressions to use. */
  parameters: v.optional(parametersField()),
  /** Up to 100 sets of parameters, each laid over `parameters` and run on the same random numbers. */
  scenarios: v.optional(listOf(parametersField(), MAX_SCENARIOS)),
  /** From 2 to 10^12, rounded up to what the `sampling` needs. Default: 100,000. With a `tolerance` it is the maximum. */
  samples: v.optional(sampleCountField),
  ...{ seed, generator, streams, sampling, directions },
  ...outputFields,
  /** Quantities with known means, or `true` for the inputs that have a finite variance. Default: false. */
  controlVariate: v.optional(
    either(flag(), listOf(nested<v.InferInput<typeof controlSchema>>("a { value, mean }"), MAX_CONTROLS)),
    false,
  ),
  /** Importance sampling: the distributions to draw some of the inputs from, in place of their own. */
  proposals: v.optional(namedField(samplerField, 10_000)),
  /** Ranks the inputs of each output, for a tornado chart: by rank correlation, or by their shares of its variance. */
  rankInputs: v.optional(oneOf(["spearman", "sobol"])),
  /** Whether to divide by the mean weight, which trades a bias of order 1 / samples for less variance. Default: false. */
  selfNormalized: v.optional(flag(), false),
});

export type EstimateOptions = v.InferInput<typeof estimateSchema>;
