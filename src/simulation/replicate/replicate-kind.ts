// The job of running a user's own simulation many times: replication i draws from stream i.
import { show, WasmonteError } from "../../errors.js";
import type { JobDefinition } from "../../executors/job.js";
import { MAX_VALUES } from "../../kernel/blocks.js";
import { withKernel } from "../../kernel/kernel.js";
import { type StreamPlan, streamCursor } from "../../random/job-streams.js";
import type { Rng } from "../../random/rng.js";
import type { PlainSeed } from "../../random/seed.js";
import { type Estimate, estimateMean } from "../../statistics/estimate.js";
import { mergeMoments, type Moments, momentsOf, NO_MOMENTS, varianceOf } from "../../statistics/moments.js";
import { isRecord } from "../../validation/fields.js";

/** The default export of a module for `replicate`: one run of a simulation, which draws from `rng` alone. */
export type Simulation<Parameters = unknown> = (
  rng: Rng,
  context: { index: number; parameters: Parameters },
) => number | Record<string, number>;

export interface ReplicateJob {
  /** An absolute URL. */
  module: string;
  /** The SHA-256 of its text, if it is a file. It keeps another version of the module out of a job that is under way. */
  moduleDigest?: string;
  parameters?: unknown;
  replications: number;
  keepValues: boolean;
  /** The replications in each chunk but the last. */
  cut: number;
  streams: StreamPlan;
}

export interface OutputEstimate extends Estimate {
  /** What each replication gave, with `keepValues`. */
  values?: Float64Array;
}

/** Its own `value`, `stdError`, `interval` and `values` are the first output's. Its `warnings` are those of all. */
export interface ReplicateResult extends OutputEstimate {
  /** Each field of the record that the simulation returns. A bare number is called `value`. */
  outputs: Record<string, OutputEstimate>;
  replications: number;
  seed: PlainSeed;
}

/** What some consecutive replications gave. */
interface Outputs {
  /** The fields of the record that they returned, or null for a bare number. */
  names: string[] | null;
  moments: Moments[];
  /** For each output, if the job keeps them. */
  values: Float64Array[];
}

const MAX_OUTPUTS = 1000;
/** A user's code may take any time, or never end, so it counts as long enough to be worth a worker. */
const CHUNK_NANOSECONDS = 50e6;

function moduleError(message: string, cause?: unknown): WasmonteError {
  const reason = cause === undefined ? "" : `: ${cause instanceof Error ? cause.message : show(cause)}`;
  return new WasmonteError("module-failed", message + reason, { field: "module", cause });
}

async function load(url: string): Promise<Simulation<unknown>> {
  const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url).catch((cause) => {
    throw moduleError(`The module ${url} did not load`, cause);
  });
  if (typeof module.default === "function") return module.default;
  throw moduleError(`The default export of ${url} must be a function, but it is ${show(module.default)}.`);
}

function namesOf(output: unknown, index: number): string[] | null {
  if (typeof output === "number") return null;
  const names = isRecord(output) ? Object.keys(output) : [];
  if (names.length > 0 && names.length <= MAX_OUTPUTS) return names;
  const got = output instanceof Promise ? "a promise" : show(output);
  throw moduleError(
    `Replication ${index} must return a number, or a record of 1 to ${MAX_OUTPUTS} numbers, but it returned ${got}.`,
  );
}

function checkSameNames(names: string[] | null, expected: string[] | null, index: number): void {
  const same =
    names && expected
      ? names.length === expected.length && names.every((name, i) => name === expected[i] || expected.includes(name))
      : names === expected;
  if (same) return;
  const describe = (list: string[] | null): string => (list ? `the fields ${show(list)}` : "a number");
  throw moduleError(
    `Replication ${index} returned ${describe(names)}, but an earlier one returned ${describe(expected)}. All must return the same.`,
  );
}

function checkFinite(value: unknown, name: string | undefined, index: number): number {
  if (Number.isFinite(value)) return value as number;
  const message = `Replication ${index} must give a finite number${name === undefined ? "" : ` for ${show(name)}`}, but gave ${show(value)}.`;
  throw new WasmonteError(typeof value === "number" ? "not-finite" : "module-failed", message, { field: "module" });
}

/** A simulation that changed its parameters would give results that depend on what had run before it. */
function frozen(data: unknown): unknown {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return data;
  Object.values(data).forEach(frozen);
  return Object.freeze(data);
}

function checkRoom(replications: number, outputs: number): void {
  if (replications * outputs <= MAX_VALUES) return;
  const message = `keepValues holds up to 2^30 numbers, and this job has at least ${replications * outputs}. Run fewer replications, or drop keepValues.`;
  throw new WasmonteError("limit-exceeded", message, { field: "keepValues" });
}

function resultOf({ replications, streams }: ReplicateJob, { names, moments, values }: Outputs): ReplicateResult {
  const outputs = (names ?? ["value"]).map((name, j): [string, OutputEstimate] => [
    name,
    { ...estimateMean(moments[j], `The output ${show(name)}`), ...(j < values.length && { values: values[j] }) },
  ]);
  const warnings = outputs.flatMap(([name, output]) =>
    output.warnings.map(({ code, message }) => ({ code, message: names ? `${name}: ${message}` : message })),
  );
  return { ...outputs[0][1], warnings, outputs: Object.fromEntries(outputs), replications, seed: streams.seed };
}

export const replicateKind: JobDefinition<ReplicateJob, null, Outputs, Outputs, ReplicateResult> = {
  name: "replicate",

  firstRound: ({ replications, cut }) => ({
    input: null,
    chunks: Math.ceil(replications / cut),
    chunkCost: CHUNK_NANOSECONDS,
  }),

  async prepare(job) {
    const simulate = await load(job.module);
    const parameters = frozen(job.parameters);
    const openStream = streamCursor(job.streams);

    function runOnce(index: number): unknown {
      const rng = openStream(index);
      try {
        return simulate(rng, { index, parameters });
      } catch (cause) {
        throw cause instanceof WasmonteError ? cause : moduleError(`Replication ${index} threw`, cause);
      }
    }

    return (chunk) => {
      const first = chunk * job.cut;
      const count = Math.min(job.cut, job.replications - first);
      let names: string[] | null = null;
      let columns: Float64Array[] = [];
      for (let i = 0; i < count; i++) {
        const output = runOnce(first + i);
        const own = namesOf(output, first + i);
        if (i > 0) checkSameNames(own, names, first + i);
        else [names, columns] = [own, Array.from({ length: own?.length ?? 1 }, () => new Float64Array(count))];
        for (let j = 0; j < columns.length; j++) {
          columns[j][i] = checkFinite(
            names ? (output as Record<string, unknown>)[names[j]] : output,
            names?.[j],
            first + i,
          );
        }
      }
      const moments = columns.map((column) => withKernel((kernel) => momentsOf(kernel, kernel.copyIn(column), count)));
      return { names, moments, values: job.keepValues ? columns : [] };
    };
  },

  emptyTotal({ replications, keepValues }) {
    if (keepValues) checkRoom(replications, 1);
    return { names: null, moments: [], values: [] };
  },

  merge(total, part, chunk, { replications, cut }) {
    if (chunk === 0) {
      checkRoom(replications, part.values.length);
      const values = part.values.map(() => new Float64Array(replications));
      total = { names: part.names, moments: part.moments.map(() => NO_MOMENTS), values };
    }
    checkSameNames(part.names, total.names, chunk * cut);
    part.moments.forEach((moments, j) => {
      // A record may list its fields in any order.
      const at = part.names?.[j] === total.names?.[j] ? j : total.names!.indexOf(part.names![j]);
      total.moments[at] = mergeMoments(total.moments[at], moments);
      total.values.at(at)?.set(part.values[j], chunk * cut);
    });
    return total;
  },

  finish: (job, _input, total) => ({ result: resultOf(job, total) }),

  splitCut: ({ cut, ...asked }) => ({ asked, cut: { cut } }),

  preview(_job, _input, { moments: [first] }) {
    if (first.count < 2) return undefined;
    return { value: first.mean, stdError: Math.sqrt(varianceOf(first) / first.count), samples: first.count };
  },
};
