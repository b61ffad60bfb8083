// The job of making paths: chunk k holds consecutive paths, from stream k.
import { segmentRunner } from "../../engine/blocks.js";
import { DESIGNS } from "../../engine/designs.js";
import type { Estimation } from "../../engine/estimation.js";
import { WasmonteError } from "../../errors.js";
import type { JobDefinition } from "../../executors/job.js";
import { bytesOf } from "../../kernel/address.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import { type StreamPlan, streamOpener } from "../../random/job-streams.js";
import { rowsOf } from "../models/grid.js";
import type { Model, Scheme } from "../models/model.js";
import { type ModelSpec, parseModel } from "../models/models.js";
import type { Paths } from "../models/paths.js";

export interface SimulateJob extends Pick<Estimation, "sampling" | "normals" | "construction" | "directions"> {
  model: ModelSpec;
  times: number[];
  steps?: number;
  paths: number;
  /** The first so many of the model's assets, its hidden states and the discount factor. */
  variables: string[];
  /** The paths in each chunk but the last, and a guess at the nanoseconds of one. */
  chunkLength: number;
  pathCost: number;
  streams: StreamPlan;
}

export function schemeAt(model: Model, times: readonly number[], steps: number | undefined): Scheme {
  return model.scheme({ dates: times, steps, continuous: false });
}

function variableAt(paths: Paths, row: number, index: number): Address {
  const { states, hidden = [] } = paths.data;
  if (index < states.length) return paths.spot(row, index);
  if (index < states.length + hidden.length) return rowAt(hidden[index - states.length], row);
  return paths.deflator(row);
}

/** Writes the paths of a block into `out`, one after another. */
function copyPaths(paths: Paths, rows: Int32Array, variables: number, out: Float64Array): void {
  const { kernel, count } = paths;
  const width = rows.length * variables;
  const [lines, transposed] = [allocateRows(kernel, width), kernel.allocate(count * width)];
  for (let line = 0; line < width; line++) {
    const values = variableAt(paths, rows[Math.floor(line / variables)], line % variables);
    kernel.copyBytes(values, rowAt(lines, line), bytesOf(count));
  }
  kernel.wasm.transposeBlock(lines, ROW_BYTES, transposed, bytesOf(width), width, count);
  out.set(kernel.view(transposed, count * width));
}

function requireFinite(values: Float64Array, firstPath: number, { times, variables }: SimulateJob): void {
  let at = 0;
  while (at < values.length && Number.isFinite(values[at])) at++;
  if (at === values.length) return;
  const point = Math.floor(at / variables.length);
  const place = `by time ${times[point % times.length]} on path ${firstPath + Math.floor(point / times.length)}`;
  const message = `The model's ${variables[at % variables.length]} is ${values[at]} ${place}. Keep its coefficients finite wherever a path can go, as sqrt(max(v, 0)) does, or use more steps.`;
  throw new WasmonteError("not-finite", message, { field: "model" });
}

export const simulateDefinition: JobDefinition<SimulateJob, null, Float64Array, Float64Array, Float64Array> = {
  name: "simulate",

  firstRound: ({ paths, chunkLength, pathCost }) => ({
    input: null,
    chunks: Math.ceil(paths / chunkLength),
    chunkCost: Math.min(paths, chunkLength) * pathCost,
  }),

  prepare(job) {
    const { times, paths, variables, chunkLength, sampling } = job;
    const scheme = schemeAt(parseModel(job.model).model, times, job.steps);
    const rows = rowsOf(times, scheme.layout.times);
    const width = times.length * variables.length;
    // All the paths are one replication of the design.
    const whole = { shape: DESIGNS[sampling].shape, replications: 1, size: paths, largest: chunkLength };
    const run = segmentRunner({ ...job, partition: whole }, scheme.layout);
    const openStream = streamOpener(job.streams);
    return (chunk) => {
      const start = chunk * chunkLength;
      const count = Math.min(chunkLength, paths - start);
      const values = new Float64Array(count * width);
      const streams = { rng: openStream(chunk), replicationRng: () => openStream(job.streams.streams - 1) };
      let done = 0;
      run({ start, count }, streams, (kernel, draws) => {
        copyPaths(scheme.simulate(kernel, draws), rows, variables.length, values.subarray(done * width));
        done += draws.count;
      });
      requireFinite(values, start, job);
      return values;
    };
  },

  emptyTotal: ({ paths, times, variables }) => new Float64Array(paths * times.length * variables.length),

  merge(values, part, chunk, { chunkLength, times, variables }) {
    values.set(part, chunk * chunkLength * times.length * variables.length);
    return values;
  },

  finish: (_job, _input, values) => ({ result: values }),
};
