// A worker thread, in Node or a browser: it runs the chunks that its pool asks for.
import type { Endpoint } from "comlink";
import { expose, transfer } from "comlink/dist/esm/comlink.mjs";
import { WasmonteError } from "../errors.js";
import { startKernel } from "../kernel/kernel.js";
import { type ChunkSource, PreparedJob } from "./batch.js";
import { largeBuffers } from "./plain-data.js";
import { buildId, describeError, type Reply, type WorkerApi } from "./protocol.js";
import { keepSpares } from "./spares.js";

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
  start: (code, build) =>
    inTurn(() => {
      if (build !== buildId()) {
        const message = "The file at workerUrl is from another release of wasmonte. Copy wasmonte/worker.js again.";
        throw new WasmonteError("worker-failed", message, { field: "workerUrl" });
      }
      startKernel(code);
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

/** Shared by every copy of the library on a thread. */
const IS_SERVING = /* @__PURE__ */ Symbol.for("wasmonte.serving");

/** Answers the pool at the other end of `endpoint`. Returns false, and does nothing, on a thread that already does. */
export function serveOn(endpoint: Endpoint, definitions: readonly ChunkSource[]): boolean {
  if (IS_SERVING in globalThis) return false;
  Object.assign(globalThis, { [IS_SERVING]: true });
  expose(apiFor(definitions), endpoint);
  return true;
}
