import * as v from "valibot";
import { checkSpectralSteps } from "../../engine/constructions/spectral.js";
import { DESIGNS, type Sampling } from "../../engine/designs.js";
import { estimationFields } from "../../engine/estimation.js";
import { invalid, WasmonteError } from "../../errors.js";
import { COMPLETE_WORKER } from "../../executors/complete-worker.js";
import { runJob } from "../../executors/run-job.js";
import type { RunOptions } from "../../executors/run-options.js";
import { streamJob } from "../../executors/stream-job.js";
import { MAX_VALUES } from "../../kernel/blocks.js";
import { LANES } from "../../kernel/rows.js";
import { planStreams, streamFields } from "../../random/job-streams.js";
import type { PlainSeed } from "../../random/seed.js";
import { dimensionOf } from "../../samplers/core/draws.js";
import type { Warning } from "../../statistics/estimate.js";
import { nested, oneOf, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import { MAX_STEPS, risingField, timeField } from "../market/fields.js";
import { requireRoom } from "../models/grid.js";
import type { Model } from "../models/model.js";
import { type ModelSpec, parseModel } from "../models/models.js";
import { pricingFields } from "./options.js";
import { simulateCheckpoint } from "./simulate-checkpoint.js";
import { schemeAt, type SimulateJob, simulateDefinition } from "./simulate-job.js";

/** What one set of Sobol' points holds. */
const MAX_PATHS = 1 << 30;
const MAX_PATH_VALUES = 50_000;
/** A chunk grows until it draws and writes about this many numbers. */
const CHUNK_WORK = 1 << 18;
// Nanoseconds, roughly.
const DRAW_COST = 1.5;
const VALUE_COST = 8;

const TIME_STEP_BIAS: Warning = {
  code: "time-step-bias",
  message: "The model is stepped approximately. More `steps` bring the paths closer to its law.",
};

export const simulateSchema = v.strictObject({
  model: nested<ModelSpec>("a model with a type"),
  /** The times to report, in years from today, rising. 0 gives today's values. */
  times: risingField(timeField, MAX_STEPS),
  /** How many paths. `simulate` returns up to 2^30 numbers, and `simulateChunks` yields up to 2^30 paths. */
  paths: whole({ min: 0, max: MAX_PATHS }),
  /** `"all"` adds the model's other states, such as a variance, and the discount factor. Default: `"assets"`. */
  variables: v.optional(oneOf(["assets", "all"]), "assets"),
  steps: pricingFields.steps,
  ...streamFields,
  sampling: estimationFields.sampling,
  normals: estimationFields.normals,
  directions: estimationFields.directions,
  construction: pricingFields.construction,
});

export type SimulateOptions = v.InferInput<typeof simulateSchema>;

interface Simulated {
  times: number[];
  /** The name of each variable, such as `"spot"`. */
  variables: string[];
  shape: [paths: number, times: number, variables: number];
  seed: PlainSeed;
  warnings: Warning[];
}

export interface SimulateResult extends Simulated {
  /** Variable k of path i at time j is at (i · times + j) · variables + k. */
  values: Float64Array;
}

/** The values of `simulate`, in order, some whole paths at a time. Each loop over it runs the job afresh. */
export interface SimulateChunks extends Simulated, AsyncIterable<Float64Array> {}

function variableNames({ names, spots }: Model, all: boolean): string[] {
  const states = names ?? spots.map((_, asset) => (spots.length > 1 ? `spot${asset + 1}` : "spot"));
  return all ? [...states, "discount"] : states.slice(0, spots.length);
}

/** The paths of a chunk: whole blocks, and a power of two, which keeps Sobol' points aligned. */
function chunkPaths(paths: number, work: number, sampling: Sampling): number {
  const unit = { antithetic: 2, "moment-matched": LANES }[sampling as string] ?? 1;
  if (paths % unit !== 0) throw invalid("paths", paths, `a multiple of ${unit} with "${sampling}" sampling`);
  if (DESIGNS[sampling].shape === "indivisible") return Math.max(paths, LANES);
  let chunkLength = LANES;
  while (chunkLength * work < CHUNK_WORK) chunkLength *= 2;
  return chunkLength;
}

function normalise(options: SimulateOptions, streamed: boolean, savedSeed?: PlainSeed): [SimulateJob, Simulated] {
  const parsed = parseOptions(simulateSchema, options);
  const { paths, steps, sampling, normals, directions, construction = DESIGNS[sampling].construction } = parsed;
  const times = [...parsed.times];
  const { spec, model } = parseModel(parsed.model);
  const { layout, cost, biased } = schemeAt(model, times, steps);
  requireRoom(layout);
  if (construction === "spectral") checkSpectralSteps(layout.times.length);

  const variables = variableNames(model, parsed.variables === "all");
  const width = times.length * variables.length;
  if (width > MAX_PATH_VALUES) {
    const message = `A path of ${variables.length} variables at ${times.length} times is past the limit of ${MAX_PATH_VALUES} values. Use fewer times.`;
    throw new WasmonteError("limit-exceeded", message, { field: "times" });
  }
  const dimension = dimensionOf(layout);
  const chunkLength = chunkPaths(paths, dimension + width, sampling);
  if (!streamed || chunkLength === paths)
    parseValue(whole({ min: 0, max: Math.floor(MAX_VALUES / width) }), paths, "paths");

  // The last stream scrambles the design.
  const needs = {
    streams: Math.ceil(paths / chunkLength) + 1,
    drawsPerStream: Math.min(paths, chunkLength) * dimension,
  };
  const streams = planStreams({ ...parsed, seed: parsed.seed ?? savedSeed }, needs);
  const pathCost = cost + DRAW_COST * dimension + VALUE_COST * width;
  const design = { sampling, normals, directions, construction };
  const warnings = biased && layout.times.length > 0 ? [{ ...TIME_STEP_BIAS }] : [];
  return [
    { model: spec, times, steps, paths, variables, chunkLength, pathCost, streams, ...design },
    { times, variables, shape: [paths, times.length, variables.length], seed: streams.seed, warnings },
  ];
}

/** Paths of any model at the given times, under the pricing measure, on all cores. */
export async function simulate(options: SimulateOptions, runOptions?: RunOptions): Promise<SimulateResult> {
  let about!: Simulated;
  const makeJob = (savedSeed?: PlainSeed): SimulateJob => ([, about] = normalise(options, false, savedSeed))[0];
  const values = await runJob(COMPLETE_WORKER, simulateDefinition, makeJob, runOptions, {
    request: options,
    form: simulateCheckpoint,
  });
  return { values, ...about };
}

/**
 * The paths of `simulate`, in constant memory. A slow reader slows the workers, and leaving the loop stops them. Each
 * array is the reader's to keep.
 */
export function simulateChunks(
  options: SimulateOptions,
  runOptions: Omit<RunOptions, "checkpoint"> = {},
): SimulateChunks {
  const [job, about] = normalise(options, true);
  return { ...about, ...streamJob(COMPLETE_WORKER, simulateDefinition, job, runOptions) };
}
