import { VERSION_1_SAMPLING_OPTIONS } from "../../engine/version-1.js";
import {
  type CheckpointForm,
  filledArrayForm,
  type SavedArray,
  type Version1,
  VERSION_1_STREAM_OPTIONS,
} from "../../executors/checkpoint-form.js";
import { LANES } from "../../kernel/rows.js";
import { simulateDefinition, type SimulateJob } from "./simulate-job.js";
import { version1Spec } from "./version-1-specs.js";

type OldSimulate = Version1<object, null, Float64Array>;

/** Version 1 did not store the paths in a chunk. They were a power of two up to 2^18, or else all of them. */
function chunkLengths({ paths }: SimulateJob, { place }: OldSimulate): number[] {
  const lengths = [...Array.from({ length: 11 }, (_, doublings) => LANES << doublings), paths];
  return lengths.filter((length) => Math.ceil(paths / length) === place.round.chunks);
}

export const simulateCheckpoint: CheckpointForm<SimulateJob, null, Float64Array, SavedArray, OldSimulate> = {
  ...filledArrayForm(simulateDefinition, ({ times, variables }) => times.length * variables.length),
  version1: {
    options: [
      "model",
      "times",
      "paths",
      "variables",
      "steps",
      ...VERSION_1_STREAM_OPTIONS,
      ...VERSION_1_SAMPLING_OPTIONS,
    ],
    identities(job, old, [request]) {
      const { times, steps, paths, variables, sampling, normals, directions, construction } = job;
      const model = version1Spec((request as { model: unknown }).model);
      // It hashed its guess at a path's cost too. Dividing a chunk's cost gives that back, or a neighbouring double.
      return chunkLengths(job, old).flatMap((cut) =>
        [1, 1 - Number.EPSILON / 2, 1 + Number.EPSILON].map((nudge) => {
          const pathCost = (old.place.round.chunkCost / Math.min(paths, cut)) * nudge;
          return {
            model,
            times,
            steps,
            paths,
            variables,
            cut,
            pathCost,
            streams: null,
            sampling,
            normals,
            directions,
            construction,
          };
        }),
      );
    },
    migrate: (job, old) => ({
      chunkLength: chunkLengths(job, old)[0],
      chunks: old.place.done,
      values: old.place.total,
    }),
  },
};
