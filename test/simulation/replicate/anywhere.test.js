// The three ways to give a simulation. test/package/models.test.js runs them under bundlers.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { createPool, replicate } from "../../../src/index.js";
import simulate from "../../executors/modules/served.js";
import { scratchFolder } from "../../support/cli.js";
import { refusal } from "../../support/refusal.js";

const SERVED = new URL("../../executors/modules/served.js", import.meta.url);
const worker = () => new Worker(SERVED);
const JOB = {
  scenarios: [{ rate: 1 }, { rate: 1.1 }],
  controlVariate: [{ value: "z", mean: 0 }],
  quantiles: [0.9],
  histogram: { bins: 5 },
  trace: true,
  replications: 5000,
  seed: 1,
};

test("a function, a module and a worker give the same bits", async () => {
  const expected = await replicate({ simulate, ...JOB });
  expect(await replicate({ module: SERVED, ...JOB }, { workers: 2 })).toStrictEqual(expected);
  expect(await replicate({ worker, ...JOB }, { workers: 2 })).toStrictEqual(expected);
});

test("a job on its own workers goes on from a checkpoint", async () => {
  const checkpoint = { load: () => checkpoint.text, save: (text) => void (checkpoint.text = text) };
  const controller = new AbortController();
  const onProgress = ({ round }) => round > 0 && controller.abort();
  const job = { ...JOB, tolerance: 0.03 };
  const first = replicate({ worker, ...job }, { workers: 1, checkpoint, onProgress, signal: controller.signal });
  await expect(first).rejects.toThrow(refusal("aborted"));
  const another = replicate({ worker: () => new Worker("./another.js"), ...job }, { checkpoint });
  await expect(another).rejects.toThrow(refusal("invalid-checkpoint", "another job"));
  expect(await replicate({ worker, ...job }, { workers: 1, checkpoint })).toEqual(
    await replicate({ simulate, ...job }),
  );
});

test("a job ends its own workers, even one in an endless loop", async () => {
  const started = [];
  const job = {
    worker: () => (started.push(worker()), started.at(-1)),
    parameters: { endless: true },
    replications: 2,
  };
  await expect(replicate(job, { workers: 1, signal: AbortSignal.timeout(500) })).rejects.toThrow(refusal("aborted"));
  expect(started.map(({ threadId }) => threadId)).toEqual([-1]);
});

test.each([0, 1])("a module that is edited between two calls gives the new answer, on %i workers", async (workers) => {
  const module = join(scratchFolder(), "model.mjs");
  for (const answer of [1, 2, 1]) {
    writeFileSync(module, `export default () => ${answer};`);
    expect((await replicate({ module, replications: 2 }, { workers })).value).toBe(answer);
  }
});

const evaluating = (source) => () => new Worker(source, { eval: true });

test.each([
  [{ worker: evaluating("") }, {}, "module-failed", "must call serveSimulation"],
  [{ worker: evaluating("throw new Error('no data')") }, {}, "module-failed", "no data"],
  [{ worker: () => new Worker("model.js") }, {}, "module-failed", "did not start"],
  [{ worker: () => ({}) }, {}, "invalid-argument", "returns a new Worker"],
  [{ worker: {} }, {}, "invalid-argument", "a function that returns a new Worker"],
  [{ worker }, { workers: 0 }, "invalid-argument", "Give simulate"],
  [{ worker }, { executor: createPool() }, "invalid-argument", "options.executor"],
  [{ simulate }, { workers: 2 }, "not-serializable", "Give module or worker"],
  [{ module: "data:text/javascript,import 'wasmonte'" }, {}, "module-failed", "call serveSimulation there"],
])("a simulation that cannot run there is refused, with the remedy: case %#", async (source, options, code, words) => {
  await expect(replicate({ ...source, replications: 2 }, options)).rejects.toThrow(refusal(code, words));
});
