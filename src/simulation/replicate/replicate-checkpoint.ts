// The checkpoint of `replicate`, and how it is made from one of release 0.1.0.
import { restoreOutputs, type SavedOutputs, saveOutputs } from "../../engine/outputs/outputs-checkpoint.js";
import type { OutputsInput } from "../../engine/outputs/outputs-job.js";
import type { OutputsState } from "../../engine/outputs/state.js";
import { evenPartition } from "../../engine/partition.js";
import { meansFrom, savePartition } from "../../engine/saved-means.js";
import { type CheckpointForm, type Version1, VERSION_1_STREAM_OPTIONS } from "../../executors/checkpoint-form.js";
import type { Moments } from "../../statistics/moments.js";
import type { ReplicateJob } from "./replicate-job.js";

type OldReplicate = Version1<
  { cut: number },
  null,
  { names: string[] | null; moments: Moments[]; values: Float64Array[] }
>;

export const replicateCheckpoint: CheckpointForm<ReplicateJob, OutputsInput, OutputsState, SavedOutputs, OldReplicate> =
  {
    save: ({ statistics }, progress) => saveOutputs(statistics, progress),

    restore(job, saved) {
      const { statistics, ...progress } = restoreOutputs(job.statistics, saved);
      return { job: { ...job, statistics }, ...progress };
    },

    version1: {
      options: ["module", "moduleDigest", "parameters", "replications", "keepValues", ...VERSION_1_STREAM_OPTIONS],
      identities: ({ module, moduleDigest, parameters, statistics: { partition, keepValues } }) => [
        { module, moduleDigest, parameters, replications: partition.size, keepValues, streams: null },
      ],
      migrate({ statistics }, { cut: { cut }, place: { round, done, total } }) {
        const { size } = statistics.partition;
        const samples = Math.min(done * cut, size);
        const outputs = total.moments.map((moments, i) => ({
          name: total.names?.[i] ?? "value",
          count: samples,
          means: meansFrom(1, () => moments),
          values: total.values[i] && [total.values[i]],
        }));
        return {
          partition: savePartition(evenPartition(size, cut)),
          round: { from: 0, to: round.chunks },
          ...{ segments: done, samples, stopped: samples === size, scenarios: [outputs], trace: [] },
        };
      },
    },
  };
