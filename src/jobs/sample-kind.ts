// The job of drawing many values: chunk k holds consecutive draws, all from stream k.
import { restoreSampler } from "../catalog/distribution.js";
import type { JobKind } from "../executors/job.js";
import { type StreamPlan, streamOpener } from "../random/job-streams.js";
import type { SamplerSpec } from "../sampling/sampler.js";

export interface SampleJob {
  from: SamplerSpec;
  size: number;
  dimension: number;
  /** The draws in each chunk but the last. */
  cut: number;
  streams: StreamPlan;
}

/** Drawing a typical value, and touching the fresh memory that it goes in. */
const VALUE_NANOSECONDS = 8;

export const sampleKind: JobKind<SampleJob, null, Float64Array, Float64Array, Float64Array> = {
  name: "sample",

  firstRound: ({ size, dimension, cut }) => ({
    input: null,
    chunks: Math.ceil(size / cut),
    chunkCost: Math.min(size, cut) * dimension * VALUE_NANOSECONDS,
  }),

  prepare({ from, size, dimension, cut, streams }) {
    const sampler = restoreSampler(from, "from");
    const openStream = streamOpener(streams);
    return (chunk) => {
      const first = chunk * cut;
      const values = new Float64Array(Math.min(cut, size - first) * dimension);
      sampler.fillFrom(openStream(chunk), values, first);
      return values;
    };
  },

  emptyTotal: ({ size, dimension }) => new Float64Array(size * dimension),

  merge(values, part, chunk, { cut, dimension }) {
    values.set(part, chunk * cut * dimension);
    return values;
  },

  finish: (_job, _input, values) => ({ result: values }),
};
