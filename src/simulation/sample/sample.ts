import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { runJob } from "../../executors/run-job.js";
import type { RunOptions } from "../../executors/run-options.js";
import { streamJob } from "../../executors/stream-job.js";
import { MAX_VALUES } from "../../kernel/blocks.js";
import { planStreams, streamFields } from "../../random/job-streams.js";
import type { PlainSeed } from "../../random/seed.js";
import type { BlockSampler, Sampler, SamplerSpec, VectorSampler } from "../../samplers/core/sampler.js";
import { restoreSampler } from "../../samplers/distribution.js";
import { flag, nested, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import { sampleCheckpoint } from "./sample-checkpoint.js";
import { CHUNK_VALUES, type SampleJob, sampleDefinition, type SampleResult } from "./sample-job.js";
import { SAMPLE_WORKER } from "./worker.js";

const MAX_STREAMED_VALUES = 1e14;

const schema = v.strictObject({
  /** Any sampler, or the plain data that its `toJSON` gives. */
  from: nested<Sampler | VectorSampler | SamplerSpec>("a sampler, or its description with a type"),
  /** How many draws. `sample` returns up to 2^30 numbers, and `sampleChunks` yields up to 1e14. */
  size: whole({ min: 0, max: MAX_STREAMED_VALUES }),
  ...streamFields,
});

export type SampleOptions = v.InferInput<typeof schema>;

export interface SampleChunksOptions extends Omit<RunOptions, "checkpoint"> {
  /** Faster, but an array is good only until the loop's next turn, when its memory may be filled again. Default: false. */
  reuse?: boolean;
}

/** The draws of a job, in order, a `Float64Array` at a time. Each loop over it runs the job afresh. */
export interface SampleChunks extends AsyncIterable<Float64Array> {
  readonly seed: PlainSeed;
}

function portable(sampler: BlockSampler): SampleJob["from"] {
  try {
    return sampler.toJSON();
  } catch (error) {
    if (error instanceof WasmonteError && error.code === "not-serializable") return sampler;
    throw error;
  }
}

function normalise(options: SampleOptions, mostValues: number, savedSeed?: PlainSeed): SampleJob {
  const { from, size, ...streamOptions } = parseOptions(schema, options);
  const sampler = restoreSampler(from, "from");
  const { dimension, valuesPerDraw } = sampler;
  parseValue(whole({ min: 0, max: Math.floor(mostValues / dimension) }), size, "size");
  sampler.checkSize(size);
  const chunkLength = Math.max(1, Math.floor(CHUNK_VALUES / valuesPerDraw));
  const needs = {
    streams: Math.max(1, Math.ceil(size / chunkLength)),
    drawsPerStream: Math.min(size, chunkLength) * valuesPerDraw,
  };
  const streams = planStreams({ ...streamOptions, seed: streamOptions.seed ?? savedSeed }, needs);
  return { from: portable(sampler), size, dimension, chunkLength, streams };
}

/**
 * Fills one large array with draws, on all cores. Each chunk has a substream of its own, so the values differ from
 * those of `from.sample(createRng({ seed }), size)`.
 */
export function sample(options: SampleOptions, runOptions?: RunOptions): Promise<SampleResult> {
  return runJob(SAMPLE_WORKER, sampleDefinition, (savedSeed) => normalise(options, MAX_VALUES, savedSeed), runOptions, {
    request: options,
    form: sampleCheckpoint,
  });
}

/**
 * The values of `sample`, up to 65,536 at a time and in constant memory. A slow reader slows the workers, and leaving
 * the loop stops them. Each array is the reader's to keep, unless it asks for `reuse`.
 */
export function sampleChunks(options: SampleOptions, runOptions: SampleChunksOptions = {}): SampleChunks {
  const job = normalise(options, MAX_STREAMED_VALUES);
  const { reuse = false, ...others } = parseValue(
    nested<SampleChunksOptions>("an object of named options"),
    runOptions,
    "options",
  );
  parseValue(flag(), reuse, "options.reuse");
  return { seed: job.streams.seed, ...streamJob(SAMPLE_WORKER, sampleDefinition, job, others, reuse) };
}
