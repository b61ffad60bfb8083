import type * as v from "valibot";
import { platform } from "#platform";
import type { SummaryFor } from "../../engine/outputs/asked.js";
import { planOutputs } from "../../engine/outputs/plan.js";
import { evenPartition } from "../../engine/partition.js";
import { invalid, WasmonteError } from "../../errors.js";
import { COMPLETE_WORKER } from "../../executors/complete-worker.js";
import { decode, encode } from "../../executors/exact-json.js";
import { WorkerPool } from "../../executors/pool.js";
import { type JobMaker, runJob } from "../../executors/run-job.js";
import { parseRunOptions, type RunOptions } from "../../executors/run-options.js";
import { LANES } from "../../kernel/rows.js";
import { planStreams } from "../../random/job-streams.js";
import { isRecord } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { controlSchema, replicateSchema, type SharedOptions, type SourceOption } from "./options.js";
import { replicateCheckpoint } from "./replicate-checkpoint.js";
import { defineReplicate, replicateDefinition, type ReplicateJob } from "./replicate-job.js";
import type { ReplicateResult, ResultFor, Returnable } from "./simulation.js";

/** A replication may take a microsecond or an hour, so chunks stay single until there are plenty to go round. */
const PLENTY_OF_CHUNKS = 4096;
/** With a tolerance, the run may be far shorter than its maximum. */
const LARGEST_OPEN_ENDED_CHUNK = 32;
/** A user's code may take any time, or never end, so it counts as long enough to be worth a worker. */
const REPLICATION_NANOSECONDS = 50e6;
/** Nobody knows what a simulation will draw. A generator whose streams are shorter than this is no use to one. */
const DRAWS_PER_REPLICATION = 1000;
const SOURCES = ["module", "worker", "simulate"] as const;

type Fields = v.InferOutput<typeof replicateSchema>;
/** What tells one simulation's code from another's. */
type Code = Pick<ReplicateJob, "module" | "moduleDigest" | "workerText">;

/** The same copy wherever the job runs, on the calling thread too. */
function plainCopy<Data>(data: Data, field: string): Data {
  try {
    return data === undefined ? data : (decode(encode(data)) as Data);
  } catch (cause) {
    const message = `${field} must be plain data. ${(cause as Error).message}`;
    throw new WasmonteError("not-serializable", message, { field, cause });
  }
}

function sourceGiven(fields: Fields): ReplicateJob["given"] {
  const given = SOURCES.filter((name) => fields[name] !== undefined);
  if (given.length === 1) return given[0];
  const message = `Give exactly one of module, worker and simulate, but got ${given.join(" and ") || "none"}.`;
  throw new WasmonteError("invalid-argument", message, { field: given[1] ?? "module" });
}

async function locate(location: string | URL): Promise<Code> {
  const module = platform.absoluteUrl(String(location));
  const text = await platform.readLocalFile(module);
  return { module, moduleDigest: text && (await platform.sha256(text)) };
}

function planReplicate(fields: Fields, code: Code): JobMaker<ReplicateJob> {
  const { replications, tolerance, controlVariate = [] } = fields;
  const given = sourceGiven(fields);
  const parameters = plainCopy(fields.parameters, "parameters");
  const scenarios = plainCopy(fields.scenarios, "scenarios");
  if (scenarios && parameters !== undefined && (!isRecord(parameters) || ArrayBuffer.isView(parameters))) {
    throw invalid("parameters", parameters, "an object when there are scenarios, which are laid over it");
  }
  const controls = controlVariate.map((control, i) => parseOptions(controlSchema, control, `controlVariate[${i}]`));
  const longest = tolerance === undefined ? LANES : LARGEST_OPEN_ENDED_CHUNK;
  const statistics = planOutputs(fields, {
    partition: evenPartition(replications, Math.min(Math.ceil(replications / PLENTY_OF_CHUNKS), longest)),
    sampleCost: REPLICATION_NANOSECONDS,
    scenarios: scenarios?.length,
    controlMeans: controls.map(({ mean }) => mean),
  });
  const pilot = controls.length > 0 ? statistics.controlPilotSize : 0;
  return (savedSeed) => {
    const needs = { streams: replications + pilot, drawsPerStream: DRAWS_PER_REPLICATION };
    const streams = planStreams({ ...fields, seed: fields.seed ?? savedSeed }, needs);
    return { given, ...code, parameters, scenarios, controls: controls.map(({ value }) => value), statistics, streams };
  };
}

async function runOnOwnWorkers(
  start: () => unknown,
  run: (options: RunOptions) => Promise<ReplicateResult>,
  { workers = platform.cores(), executor, ...options }: RunOptions,
): Promise<ReplicateResult> {
  if (executor) throw invalid("options.executor", executor, "left out with worker, which starts threads of its own");
  if (workers === 0) {
    const message =
      "worker needs threads, and this job has none. Give simulate in its place to run on the calling thread.";
    throw new WasmonteError("invalid-argument", message, { field: "worker" });
  }
  const pool = new WorkerPool(workers, start);
  try {
    return await run({ ...options, executor: pool });
  } finally {
    await pool.close();
  }
}

function checkLocal(options: RunOptions): void {
  const obstacle = (["workers", "executor", "checkpoint"] as const).find((name) => options[name]);
  if (!obstacle) return;
  const message = `simulate is a JavaScript function, which cannot leave this thread. Give module or worker in its place, or drop options.${obstacle}.`;
  throw new WasmonteError("not-serializable", message, { field: "simulate" });
}

/**
 * Runs your own simulation many times, each time on a substream of its own, and estimates the means, quantiles and
 * histograms of what it returns.
 */
export function replicate<
  Output extends Returnable<Output> = Record<string, number>,
  Parameters = unknown,
  Quantiles extends SharedOptions["quantiles"] = SharedOptions["quantiles"],
  Histogram extends SharedOptions["histogram"] = SharedOptions["histogram"],
  KeepValues extends boolean | undefined = boolean | undefined,
  Scenarios extends readonly Partial<Parameters>[] | undefined = readonly Partial<Parameters>[] | undefined,
  Control extends string = never,
>(
  options: SourceOption<Parameters, Output> &
    Omit<SharedOptions, "parameters" | "scenarios" | "controlVariate"> & {
      parameters?: Parameters;
      quantiles?: Quantiles;
      histogram?: Histogram;
      keepValues?: KeepValues;
      scenarios?: Scenarios;
      controlVariate?: readonly { value: Control; mean: number }[];
    },
  runOptions?: RunOptions,
): Promise<ResultFor<Output, SummaryFor<Quantiles, Histogram, KeepValues>, Control, Scenarios>>;
export async function replicate(options: unknown, runOptions: RunOptions = {}): Promise<unknown> {
  const fields = parseOptions(replicateSchema, options);
  const { module, worker, simulate } = fields;
  const code = module === undefined ? { workerText: worker?.toString() } : await locate(module);
  const job = planReplicate(fields, code);
  const resumable = { request: { ...(options as object), ...code }, form: replicateCheckpoint };
  const run = (where: RunOptions): Promise<ReplicateResult> =>
    runJob(COMPLETE_WORKER, replicateDefinition, job, where, resumable);
  if (worker) return runOnOwnWorkers(worker, run, parseRunOptions(runOptions));
  if (!simulate) return run(runOptions);
  checkLocal(parseRunOptions(runOptions));
  return runJob(
    COMPLETE_WORKER,
    defineReplicate(() => simulate),
    job,
    { ...runOptions, workers: 0 },
  );
}
