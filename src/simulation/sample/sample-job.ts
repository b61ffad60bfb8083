// The job of drawing many values: chunk k holds consecutive draws, all from stream k.
import { WasmonteError } from "../../errors.js";
import type { JobDefinition } from "../../executors/job.js";
import { spareDoubles } from "../../executors/spares.js";
import { type StreamPlan, streamOpener } from "../../random/job-streams.js";
import type { PlainSeed } from "../../random/seed.js";
import { BlockSampler, type SamplerSpec } from "../../samplers/core/sampler.js";
import { restoreSampler } from "../../samplers/distribution.js";
import type { Warning } from "../../statistics/estimate.js";

export interface SampleJob {
  /** The sampler itself, if it holds a JavaScript function and so has no spec. */
  from: SamplerSpec | BlockSampler;
  size: number;
  dimension: number;
  /** The draws in each chunk but the last. */
  chunkLength: number;
  streams: StreamPlan;
}

export interface SampleResult {
  /** The draws, one after another. */
  values: Float64Array;
  seed: PlainSeed;
  /** Only after a checkpoint from another release. */
  warnings?: Warning[];
}

/** 512 kB: opening a stream is a small part of a chunk's time, and the chunk is still in cache for its reader. */
export const CHUNK_VALUES = 1 << 16;
/** Drawing a typical value, and touching the fresh memory that it goes in. */
const VALUE_NANOSECONDS = 8;

export const sampleDefinition: JobDefinition<SampleJob, null, Float64Array, Float64Array, SampleResult> = {
  name: "sample",

  firstRound: ({ size, dimension, chunkLength }) => ({
    input: null,
    chunks: Math.ceil(size / chunkLength),
    chunkCost: Math.min(size / chunkLength, 1) * Math.max(CHUNK_VALUES, dimension) * VALUE_NANOSECONDS,
  }),

  prepare({ from, size, dimension, chunkLength, streams }) {
    const sampler = restoreSampler(from, "from");
    const openStream = streamOpener(streams);
    return (chunk) => {
      const first = chunk * chunkLength;
      const values = spareDoubles(Math.min(chunkLength, size - first) * dimension);
      sampler.fillFrom(openStream(chunk), values, first);
      return values;
    };
  },

  emptyTotal({ size, dimension }) {
    try {
      return new Float64Array(size * dimension);
    } catch (cause) {
      const message = `size is ${size}, and there is no room here for an array of ${size * dimension} numbers. Use sampleChunks.`;
      throw new WasmonteError("limit-exceeded", message, { field: "size", cause });
    }
  },

  borrowsParts: true,

  merge(values, part, chunk, { chunkLength, dimension }) {
    values.set(part, chunk * chunkLength * dimension);
    return values;
  },

  finish: ({ streams }, _input, values) => ({ result: { values, seed: streams.seed } }),

  localField: ({ from }) => (from instanceof BlockSampler ? "from" : undefined),
};
