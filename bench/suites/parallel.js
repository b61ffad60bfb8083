import { mkdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createPool, normal, price, replicate, sampleChunks } from "wasmonte";
import liveMemory from "../../test/support/live-memory.js";
import { local } from "../harness.js";
import { ASIAN, FIXINGS, MARKET, ONE_THREAD } from "../pricing.js";

const TWO_WORKERS = { workers: 2 };
const NORMALS = 1e8;
const BUILD = fileURLToPath(new URL("../../build/", import.meta.url));

const asian = (paths, options) => price({ model: MARKET, product: ASIAN, paths, seed: 1 }, options);
const startCluster = async (size) => (await import("../cluster.js")).startCluster(size);

let pathsPerSecond;

/** The paths that two workers run in about this long, the same for every contender of a case. */
async function pathsFor(seconds) {
  if (pathsPerSecond === undefined) {
    await asian(1e6, TWO_WORKERS);
    const start = performance.now();
    await asian(4e6, TWO_WORKERS);
    pathsPerSecond = 4e9 / (performance.now() - start);
  }
  return Math.round(seconds * pathsPerSecond);
}

/** The Asian, for about `seconds` on two workers. `setUp` gives its `options()`, and perhaps a way to `stop`. */
function asianRun(name, seconds, setUp) {
  return {
    name,
    async start() {
      const paths = await pathsFor(seconds);
      const place = await setUp();
      if (!place) return undefined;
      const timed = await local(name, paths * FIXINGS, () => () => asian(paths, place.options())).start();
      return { ...timed, stop: place.stop };
    },
  };
}

const on = (options) => () => ({ options: () => options });

function withCheckpoint() {
  mkdirSync(BUILD, { recursive: true });
  const checkpoint = `${BUILD}bench-checkpoint.json`;
  const stop = () => rmSync(checkpoint, { force: true });
  return { options: () => (stop(), { ...TWO_WORKERS, checkpoint }), stop };
}

async function onQueue() {
  const cluster = await startCluster(2);
  return cluster && { options: () => ({ executor: cluster.executor }), stop: cluster.stop };
}

function chunkedNormals(name, options) {
  const job = { from: normal({ method: "box-muller" }), size: NORMALS, seed: 1 };
  return local(name, NORMALS, () => async () => {
    let last = 0;
    for await (const values of sampleChunks(job, options)) last = values.at(-1);
    return last;
  });
}

/** Contenders that each report one figure of a measurement that is made once. */
function figuresOf(measure) {
  let figures;
  return (name, key) => ({
    name,
    async start() {
      const value = (await (figures ??= measure()))?.[key];
      return value && { time: () => new Promise((resolve) => setTimeout(resolve, 50, value)) };
    },
  });
}

const batchCost = figuresOf(async () => {
  const [warmUp, paths] = [await pathsFor(5), await pathsFor(30)];
  const cluster = await startCluster(2);
  if (!cluster) return undefined;
  await asian(warmUp, { executor: cluster.executor });
  const before = await cluster.usage();
  await asian(paths, { executor: cluster.executor });
  const after = await cluster.usage();
  await cluster.stop();
  return Object.fromEntries(
    Object.keys(after).map((key) => [key, (after[key] - before[key]) / (after.batches - before.batches)]),
  );
});

const memory = figuresOf(async () => {
  const executor = createPool({ workers: 1 });
  const module = new URL("../../test/support/live-memory.js", import.meta.url);
  async function after(jobs) {
    for (let job = 0; job < jobs; job++) await asian(100, { executor });
    return (await replicate({ module, replications: 2 }, { executor })).value + liveMemory();
  }
  // A thread that only prices would make way for another at the first reading, and take its memory along.
  await after(0);
  // The first run fills the kernel's cache of tables, which stops at 16 MiB.
  return { early: await after(12_000), late: await after(10_000) };
});

export default [
  {
    name: "Asian on 2 workers",
    unit: "path step",
    ours: asianRun("wasmonte", 1, on(TWO_WORKERS)),
    peers: [[asianRun("one thread", 1, on(ONE_THREAD)), 1.9]],
  },
  {
    name: "10^8 Box-Muller normals in chunks, on 2 workers",
    unit: "value",
    ours: chunkedNormals("wasmonte", TWO_WORKERS),
    peers: [[chunkedNormals("one thread", ONE_THREAD), 1.5]],
  },
  {
    name: "10^8 Box-Muller normals in chunks that are reused, on 2 workers",
    unit: "value",
    ours: chunkedNormals("wasmonte", { ...TWO_WORKERS, reuse: true }),
    peers: [
      [chunkedNormals("one thread", { ...ONE_THREAD, reuse: true }), 1.5],
      [chunkedNormals("one thread, fresh chunks", ONE_THREAD)],
    ],
  },
  {
    name: "Asian with a checkpoint",
    unit: "path step",
    ours: asianRun("wasmonte", 3, withCheckpoint),
    peers: [[asianRun("without one", 3, on(TWO_WORKERS)), 0.98]],
  },
  {
    name: "Asian for 10 seconds on 2 queue workers",
    unit: "path step",
    ours: asianRun("wasmonte", 10, onQueue),
    peers: [[asianRun("a local pool of 2", 10, on(TWO_WORKERS)), 0.85]],
  },
  {
    // The second ratio is how many threads one submitter could keep busy, if nothing else changed with their number.
    name: "the submitter's processor time",
    unit: "batch",
    ours: batchCost("wasmonte", "submitter"),
    peers: [[batchCost("Redis's processor time", "redis")], [batchCost("a worker's time", "workers")]],
  },
  {
    name: "live memory after 10,000 more small jobs",
    measure: "bytes",
    unit: "program with one worker",
    ours: memory("wasmonte", "late"),
    peers: [[memory("after the first 12,000", "early"), 0.95]],
  },
];
