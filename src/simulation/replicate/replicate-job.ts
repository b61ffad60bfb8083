// The job of running a user's own simulation many times: replication i draws from stream i, in every scenario.
import { defineOutputs, type OutputsDefinition, type OutputsJob } from "../../engine/outputs/outputs-job.js";
import type { BlockVisitor, NamedRows, OutputSource } from "../../engine/outputs/source.js";
import { show, WasmonteError } from "../../errors.js";
import { type Address, withKernel } from "../../kernel/kernel.js";
import { streamCursor, type StreamPlan } from "../../random/job-streams.js";
import { loadModule } from "./load-module.js";
import { Recorder } from "./recorder.js";
import type { AnySimulation, ReplicateResult } from "./simulation.js";

export interface ReplicateJob extends OutputsJob {
  /** The option that gave the simulation. */
  given: "module" | "worker" | "simulate";
  /** An absolute URL. */
  module?: string;
  /** The SHA-256 of its text, if it is a file. It keeps another version of the module out of a job that is under way. */
  moduleDigest?: string;
  /** The text of the function that starts a worker, which is all that tells one such job's code from another's. */
  workerText?: string;
  parameters?: unknown;
  scenarios?: readonly object[];
  /** The fields that are control variates, in the order of `statistics.controlMeans`. */
  controls: readonly string[];
  streams: StreamPlan;
}

/** A simulation that changed its parameters would give results that depend on what had run before it. */
function frozen<Data>(data: Data): Data {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return data;
  Object.values(data).forEach(frozen);
  return Object.freeze(data);
}

function controlRows({ controls }: ReplicateJob, fields: readonly NamedRows[]): Address[] {
  return controls.map((name, i) => {
    const rows = fields.find((field) => field.name === name);
    if (rows && rows.entries === undefined && rows.present === undefined) return rows.values;
    const message = `controlVariate[${i}].value must name a field that holds one number in every replication, and ${show(name)} does not.`;
    throw new WasmonteError("invalid-argument", message, { field: `controlVariate[${i}].value` });
  });
}

/** A chunk is at most one block. */
function sourceOf(job: ReplicateJob, simulate: AnySimulation): OutputSource {
  const { size: replications, largest } = job.statistics.partition;
  const parameterSets = frozen(
    job.scenarios?.map((own) => ({ ...(job.parameters as object), ...own })) ?? [job.parameters],
  );
  const recording = { field: job.given, lanes: largest, numbers: 0 };
  const recorders = parameterSets.map(() => new Recorder(recording));
  const streamAt = streamCursor(job.streams);

  function runOnce(stream: number, index: number, scenario: number): unknown {
    const rng = streamAt(stream);
    try {
      return simulate(rng, { index, parameters: parameterSets[scenario] as never });
    } catch (cause) {
      if (cause instanceof WasmonteError) throw cause;
      const place = job.scenarios ? ` in scenarios[${scenario}]` : "";
      const message = `Replication ${index} threw${place}: ${(cause as Error | undefined)?.message ?? show(cause)}`;
      throw new WasmonteError("module-failed", message, { field: job.given, cause });
    }
  }

  function visitBlock({ count }: { count: number }, visit: BlockVisitor): void {
    withKernel((kernel) => {
      const fields = recorders.map((recorder) => recorder.rows(kernel, count));
      const scenarios = fields.map((list) => list.filter(({ name }) => !job.controls.includes(name)));
      visit(kernel, { count, scenarios, controls: controlRows(job, fields[0]) });
    });
  }

  return {
    precompute({ start, count }, isPilot) {
      for (const recorder of recorders) recorder.startBlock();
      for (let lane = 0; lane < count; lane++) {
        // The pilot has the streams after the run's, and indexes that a table of the user's would have.
        const stream = (isPilot ? replications : 0) + start + lane;
        const index = isPilot ? stream % replications : stream;
        for (let scenario = 0; scenario < recorders.length; scenario++) {
          recorders[scenario].add(runOnce(stream, index, scenario), lane, index);
        }
      }
    },
    run: visitBlock,
    runPilot: visitBlock,
  };
}

/** The job's definition, on a thread that has this way to find its simulation. */
export function defineReplicate(
  simulationOf: (job: ReplicateJob) => AnySimulation | Promise<AnySimulation>,
): OutputsDefinition<ReplicateJob, ReplicateResult> {
  return defineOutputs({
    name: "replicate",
    open: async (job: ReplicateJob) => sourceOf(job, await simulationOf(job)),
    resultOf: ({ streams }, outputs, replications) => ({ ...outputs, replications, seed: streams.seed }),
  });
}

/** For a job with a `module`, which any thread can load. */
export const replicateDefinition = /* @__PURE__ */ defineReplicate((job) => loadModule(job.module!, job.moduleDigest));
