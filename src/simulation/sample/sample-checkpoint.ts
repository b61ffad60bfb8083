import {
  type CheckpointForm,
  filledArrayForm,
  type SavedArray,
  type Version1,
  VERSION_1_STREAM_OPTIONS,
} from "../../executors/checkpoint-form.js";
import { type SampleJob, sampleDefinition } from "./sample-job.js";

type OldSample = Version1<{ cut: number }, null, Float64Array>;

export const sampleCheckpoint: CheckpointForm<SampleJob, null, Float64Array, SavedArray, OldSample> = {
  ...filledArrayForm(sampleDefinition, ({ dimension }) => dimension),
  version1: {
    options: ["from", "size", ...VERSION_1_STREAM_OPTIONS],
    identities: ({ from, size, dimension }) => [{ from, size, dimension, streams: null }],
    migrate: (_job, { cut: { cut }, place }) => ({ chunkLength: cut, chunks: place.done, values: place.total }),
  },
};
