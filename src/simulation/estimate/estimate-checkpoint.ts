// The checkpoint of `estimate`, and how it is made from one of release 0.1.0.
import {
  restoreOutputs,
  type SavedGrid,
  type SavedOutput,
  type SavedOutputs,
  saveOutputs,
} from "../../engine/outputs/outputs-checkpoint.js";
import type { OutputsInput } from "../../engine/outputs/outputs-job.js";
import type { OutputsState } from "../../engine/outputs/state.js";
import { type Partition, segmentAt } from "../../engine/partition.js";
import { justBelow } from "../../engine/quantiles/tails.js";
import {
  foldIntoBatches,
  meansOfVersion1,
  restorePartition,
  type SavedPartition,
  savePartition,
} from "../../engine/saved-means.js";
import {
  studyIdentity,
  VERSION_1_SAMPLING_OPTIONS,
  type Version1Input,
  type Version1Study,
  type Version1StudyTotal,
} from "../../engine/version-1.js";
import { type CheckpointForm, type Version1, VERSION_1_STREAM_OPTIONS } from "../../executors/checkpoint-form.js";
import type { SequenceInput } from "../../executors/in-sequence.js";
import { LANES } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import { estimateDefinition, type EstimateJob } from "./estimate-job.js";
import type { Rankings } from "./ranking/ranking-job.js";

interface OldPilot {
  centre: number;
  tails: { edges: Float64Array }[];
  histogramEdges?: Float64Array;
}

type OldEstimate = Version1<{ study: Version1Study }, Version1Input<OldPilot[]>, Version1StudyTotal>;

/** Version 1 put the edge that shows an atom up to two doubles below it. */
function gridOf({ tails, histogramEdges }: OldPilot): SavedGrid {
  const marksAtom = (x: number, next: number): boolean =>
    x === next - Math.max(Math.abs(next) * Number.EPSILON, Number.MIN_VALUE);
  const moved = (edges: Float64Array): Float64Array =>
    edges.map((x, i) => (marksAtom(x, edges[i + 1]) ? justBelow(edges[i + 1]) : x));
  return { tails: tails.map(({ edges }) => ({ edges: moved(edges) })), histogramEdges };
}

/** The samples that the first `segments` put in each replication. */
function replicationSizes(partition: Partition, segments: number): number[] {
  const sizes: number[] = [];
  for (let index = 0; index < segments; index++) {
    const { replication, start, count } = segmentAt(partition, index);
    sizes[replication] = start + count;
  }
  return sizes;
}

/** The grid sums of quantities `first` up to `end`. Version 1 kept no products with the size, which was always a block. */
function gridSumsOf(
  partition: Partition,
  blockSums: readonly Float64Array[],
  sizes: readonly number[],
  first: number,
  end: number,
): Float64Array[] {
  const vector = (header: number[], from: Float64Array, offset: number, scale: number): number[] => [
    ...header,
    ...Array.from({ length: end - first }, (_, i) => scale * from[2 * (first + i) + offset]),
    ...new Array<number>((end - first) % 2).fill(0),
  ];
  if (partition.shape !== "independent") {
    return foldIntoBatches(
      blockSums.map((sums, r) => Float64Array.from(vector([Math.ceil(sizes[r] / LANES), sizes[r]], sums, 0, 1))),
    );
  }
  const [size, blocks] = [sizes[0], Math.ceil(sizes[0] / LANES)];
  return blockSums.map((sums) =>
    Float64Array.from([
      ...vector([blocks, size], sums, 0, 1),
      ...vector([blocks, LANES * size], sums, 1, LANES),
      ...vector([size, LANES * size], sums, 0, LANES),
    ]),
  );
}

function migrate({ integrand, statistics }: EstimateJob, { cut: { study }, place }: OldEstimate): SavedOutputs {
  const { input } = place.round;
  const start = { partition: savePartition(study.cut), segments: 0, samples: 0, stopped: false, trace: [] };
  if (input.first) return { ...start, round: { pilot: "grids", done: 0 }, scenarios: [[]] };

  const { pilot, from, to } = input.input;
  const {
    coefficients,
    controlWarnings = [],
    tallies: [tally],
  } = place.total;
  const segments = pilot ? 0 : from + place.done;
  const sizes = replicationSizes(study.cut, segments);
  const { length } = integrand.outputs;
  // After the user's outputs came the weight, its square, and each output's exposure.
  const meansAt = (first: number, count = 1): SavedOutput["means"] => meansOfVersion1(tally, first, first + count);
  let summed = 0;
  const outputs = integrand.outputs.map(({ name }, i): SavedOutput => {
    const { centre = 0, tails = [], histogramEdges } = input.found[i] ?? {};
    const first = summed;
    summed += sum(tails.map(({ edges }) => 2 * edges.length)) + (histogramEdges ? histogramEdges.length + 1 : 0);
    const doubt = controlWarnings.find(({ output }) => output === i);
    return {
      name,
      count: sum(sizes),
      means: meansAt(i),
      ...(statistics.weighted && { exposure: { ...meansAt(length + 2 + i), batchSums: [] } }),
      ...(statistics.selfNormalized && { centres: [centre] }),
      ...(!pilot &&
        statistics.controlMeans.length > 0 && {
          slopes: [coefficients[0][i]],
          controlWarnings: [doubt ? { code: doubt.code, message: doubt.message } : null],
          uncontrolled: { ...meansAt(i), batchSums: [] },
        }),
      ...(summed > first && {
        grids: [gridOf(input.found[i])],
        gridsInRound: true,
        gridSums: gridSumsOf(study.cut, tally.blockSums, sizes, first, summed),
      }),
    };
  });
  return {
    ...start,
    round: pilot ? { pilot: "controls", done: 0 } : { from, to },
    ...{ segments, samples: sum(sizes), stopped: tally.stoppedAt[0] >= 0, trace: tally.traces[0] ?? [] },
    scenarios: [outputs],
    weightMeans: statistics.weighted ? meansAt(length, 2) : undefined,
  };
}

/** While the inputs are ranked: each output's sums over each batch, and the chunks and blocks that they hold. */
interface SavedRanking {
  partition: SavedPartition;
  chunks: number;
  done: number;
  blocks: number;
  sums: { name: string; batches: Float64Array[] }[];
}

/** After that, the `ranking` of each output as the result gives it. */
type SavedEstimate = SavedRanking | (SavedOutputs & { rankings?: Rankings });

export const estimateCheckpoint: CheckpointForm<
  EstimateJob,
  SequenceInput<Rankings>,
  unknown,
  SavedEstimate,
  OldEstimate
> = {
  save({ statistics }, { round, done, total }) {
    const { input, chunks } = round;
    if (input.first) {
      const { sums, blocks } = total as Pick<SavedRanking, "sums" | "blocks">;
      return { partition: savePartition(statistics.partition), chunks, done, blocks, sums };
    }
    const progress = { round: { ...round, input: input.input as OutputsInput }, done, total: total as OutputsState };
    return { ...saveOutputs(statistics, progress), rankings: input.found };
  },

  restore(planned, saved) {
    const partition = restorePartition(saved.partition);
    const job = {
      ...planned,
      design: { ...planned.design, partition },
      statistics: { ...planned.statistics, partition },
    };
    if ("sums" in saved) {
      const { chunks, done, blocks, sums } = saved;
      return { job, round: { ...estimateDefinition.firstRound(job), chunks }, done, total: { sums, blocks } };
    }
    const { round, done, total } = restoreOutputs(job.statistics, saved);
    return {
      job,
      round: { ...round, input: { first: false, input: round.input, found: saved.rankings ?? [] } },
      done,
      total,
    };
  },

  version1: {
    options: [
      ...["inputs", "copula", "box", "value", "parameters", "samples", "controlVariate", "proposals", "selfNormalized"],
      ...["quantiles", "histogram", ...VERSION_1_STREAM_OPTIONS, ...VERSION_1_SAMPLING_OPTIONS],
    ],
    identities({ design, statistics, integrand }, _old, [request]) {
      const { inputs, copula, proposals, byInversion } = integrand;
      const { selfNormalized, levels, histogram, controlMeans, scale: volume } = statistics;
      const outputs = integrand.outputs.map(({ name, field, formula }) => ({ name, field, formula }));
      const controls = integrand.controls.map(({ formula }, i) => ({ formula, mean: controlMeans[i] }));
      const { parameters } = request as { parameters?: object };
      const spec = { inputs, copula, proposals, outputs, controls, parameters, volume, byInversion };
      return [
        { streams: null, integrand: spec, selfNormalized, levels, histogram, study: studyIdentity(design, statistics) },
      ];
    },
    migrate,
  },
};
