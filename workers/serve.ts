// A worker thread, in Node or a browser: it runs the chunks that its pool asks for.
import { expose, transfer } from "comlink/dist/esm/comlink.mjs";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { WasmonteError } from "../src/errors.js";
import { type ChunkSource, PreparedJob } from "../src/executors/batch.js";
import { largeBuffers } from "../src/executors/plain-data.js";
import { buildId, describeError, type Reply, type WorkerApi } from "../src/executors/protocol.js";
import { keepSpares } from "../src/executors/spares.js";
import { startKernel } from "../src/kernel/kernel.js";

const jobs = new Map<number, PreparedJob>();
let previous: Promise<unknown> = Promise.resolve();

/** Calls take turns even where one awaits, so that the pool knows which batch a worker died in. */
function inTurn<T>(work: () => T | Promise<T>): Promise<Reply<T>> {
  return (previous = previous.then(work).then(
    (value) => transfer({ value }, [...largeBuffers(value)]),
    (error) => ({ error: describeError(error) }),
  ));
}

const apiFor = (kinds: readonly ChunkSource[]): WorkerApi => ({
  start: (module, build) =>
    inTurn(() => {
      if (build !== buildId()) {
        const message = "The file at workerUrl is from another release of wasmonte. Copy wasmonte/worker.js again.";
        throw new WasmonteError("worker-failed", message, { field: "workerUrl" });
      }
      startKernel(module);
      return null;
    }),

  run: ({ jobId, task, round, excerpt, first, count, timeLimit, spares }) =>
    inTurn(() => {
      const kind = task && kinds.find(({ name }) => name === task.kind);
      if (kind) jobs.set(jobId, new PreparedJob(kind, task.job));
      const job = jobs.get(jobId);
      if (!job) throw new WasmonteError("unsupported", "This worker does not know that kind of job.");
      if (round) job.startRound(round.input);
      if (excerpt) job.startExcerpt(excerpt);
      keepSpares(spares);
      return job.run(first, count, timeLimit);
    }),

  forget: (jobId) => inTurn(() => (jobs.delete(jobId), null)),

  takeBack: keepSpares,
});

export function serve(kinds: readonly ChunkSource[]): void {
  const api = apiFor(kinds);
  // Node keeps a port's messages until it has a listener, so none is lost while the import resolves.
  if ("importScripts" in globalThis) expose(api);
  else void import("node:worker_threads").then(({ parentPort }) => expose(api, nodeEndpoint(parentPort!)));
}
