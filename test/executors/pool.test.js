import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMPLETE_WORKER } from "../../src/executors/complete-worker.js";
import { runJob } from "../../src/executors/run-job.js";
import { KERNEL_ID } from "../../src/generated/kernel-id.js";
import { SOURCE as WORKER_SOURCE } from "../../src/generated/worker-source.js";
import { createPool, price, replicate } from "../../src/index.js";
import { scratchFolder } from "../support/cli.js";
import { refusal } from "../support/refusal.js";
import { ASIAN, BEHAVE, poolOf, runScript, until } from "./support.js";

const behaving = (parameters, replications = 200) => ({ module: BEHAVE, replications, parameters, seed: 1 });
const undisturbed = (replications) => replicate(behaving({}, replications), { workers: 0 });
const small = { ...ASIAN, paths: 20_000, seed: 1 };

test("a job of several rounds has the same bits on 0, 1, 2 and 3 workers", async () => {
  const job = { ...ASIAN, controlVariate: true, tolerance: 5e-4, seed: 1 };
  const expected = await price(job, { workers: 0 });
  for (const workers of [1, 2, 3]) expect(await price(job, { workers })).toStrictEqual(expected);
});

test.each([0, 2])("progress on %i workers rises to the whole, and ends on the result", async (workers) => {
  const reports = [];
  const result = await replicate(behaving({ sleep: 2 }), { workers, onProgress: (report) => reports.push(report) });
  const fractions = reports.map(({ fraction }) => fraction);
  expect(fractions.length).toBeGreaterThan(1);
  expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
  const estimate = { value: result.value, stdError: result.stdError, samples: 200 };
  expect(reports.at(-1)).toEqual({ fraction: 1, round: 0, done: 200, total: 200, estimate, outputs: result.outputs });
});

test("an error from onProgress ends the job", async () => {
  const onProgress = () => JSON.parse("{");
  await expect(price(small, { onProgress })).rejects.toThrow(SyntaxError);
});

test.each([
  [{ workers: -1 }, "invalid-argument", "options.workers"],
  [{ workers: 1e6 }, "limit-exceeded", "1024"],
  [{ worker: 2 }, "unknown-field", 'Did you mean "workers"'],
  [{ executor: {} }, "invalid-argument", "createPool"],
  [{ signal: new AbortController() }, "invalid-argument", "an AbortSignal"],
  [{ checkpoint: { load() {} } }, "invalid-argument", "load and save"],
  [{ workers: 1, executor: createPool() }, "invalid-argument", "both given"],
])("bad options are refused: case %#", async (options, code, message) => {
  await expect(price(small, options)).rejects.toThrow(refusal(code, message));
});

test("a job that holds a function stays on the calling thread", async () => {
  const kind = {
    name: "local",
    localField: () => "value",
    firstRound: () => ({ input: null, chunks: 4, chunkCost: 1e9 }),
    prepare: ({ value }) => value,
    emptyTotal: () => 0,
    merge: (total, part) => total + part,
    finish: (_job, _input, result) => ({ result }),
  };
  const job = { value: (chunk) => chunk };
  expect(await runJob(COMPLETE_WORKER, kind, job)).toBe(6);
  await expect(runJob(COMPLETE_WORKER, kind, job, { workers: 1 })).rejects.toThrow(
    refusal("not-serializable", "value holds a JavaScript function"),
  );
});

describe("faults", () => {
  test("a worker that exits is replaced, and the bits are the same", async () => {
    const mark = join(scratchFolder(), "died");
    const result = await replicate(behaving({ fault: "exit", at: 150, once: true, mark }), { executor: poolOf(2) });
    expect(existsSync(mark)).toBe(true);
    expect(result).toStrictEqual(await undisturbed());
  });

  test("a worker that runs out of memory is replaced", async () => {
    const mark = join(scratchFolder(), "died");
    const job = JSON.stringify(behaving({ fault: "hog", at: 9, once: true, mark }));
    const script = `import { replicate } from "wasmonte"; console.log((await replicate(${job}, { workers: 1 })).value);`;
    const { stdout } = await runScript(script, ["--max-old-space-size=48"]);
    expect(existsSync(mark)).toBe(true);
    expect(Number(stdout)).toBe((await undisturbed()).value);
  });

  test("a chunk that keeps killing workers is named, and other jobs go on", async () => {
    const executor = poolOf(2);
    const doomed = replicate(behaving({ fault: "exit", at: 13 }, 20), { executor });
    const other = replicate(behaving({ sleep: 1 }), { executor });
    await expect(doomed).rejects.toThrow(refusal("worker-failed", /chunk 13.*exited with code 7/));
    expect(await other).toStrictEqual(await undisturbed());
  });

  test("an error thrown in a worker keeps its class, code, field and cause", async () => {
    const caught = (fault, workers) => replicate(behaving({ fault, at: 5 }), { workers }).catch((error) => error);
    const { name, code, field, message } = await caught("refusal", 0);
    expect(await caught("refusal", 1)).toEqual(refusal(code, message));
    expect(await caught("refusal", 1)).toMatchObject({ name, field });
    const { cause } = await caught("throw", 1);
    expect(cause).toBeInstanceOf(RangeError);
    expect(cause).toMatchObject({ code: "E_STOCK", stack: expect.stringContaining("behave.js") });
  });

  test.each([
    ["is missing", undefined, "did not start"],
    ["throws", "throw new Error('broken')", "did not start: broken"],
    ["ends at once", "", "did not start"],
    ["is from another release", WORKER_SOURCE.replaceAll(KERNEL_ID, "old"), "another release"],
  ])("no call stays pending when the worker's file %s", async (_, source, message) => {
    const workerUrl = join(scratchFolder(), "worker.js");
    if (source !== undefined) writeFileSync(workerUrl, source);
    await expect(price(small, { executor: poolOf(1, { workerUrl }) })).rejects.toThrow(
      refusal("worker-failed", message),
    );
  });

  test("closing a pool fails its jobs, and later ones", async () => {
    const executor = poolOf(1);
    const running = price({ ...small, paths: 1e11 }, { executor, onProgress: () => void executor.close() });
    await expect(running).rejects.toThrow(refusal("aborted", "closed"));
    await expect(price(small, { executor })).rejects.toThrow(refusal("aborted", "closed"));
  });
});

describe("aborting", () => {
  test("settles before the next turn of the event loop, and frees a worker from an endless loop", async () => {
    const executor = poolOf(1);
    const mark = join(scratchFolder(), "looping");
    const controller = new AbortController();
    const outcome = replicate(behaving({ fault: "loop", mark }), { executor, signal: controller.signal }).catch(
      (error) => error,
    );
    await until(() => existsSync(mark));
    controller.abort("enough");
    const error = await Promise.race([outcome, new Promise(setImmediate)]);
    expect(error).toEqual(refusal("aborted"));
    expect(error.cause).toBe("enough");
    expect(await replicate(behaving(), { executor })).toStrictEqual(await undisturbed());
  });

  test("a timer can abort a job on the calling thread", async () => {
    const endless = price({ ...small, paths: 1e12 }, { workers: 0, signal: AbortSignal.timeout(30) });
    await expect(endless).rejects.toThrow(refusal("aborted"));
  });

  test("a signal that is already aborted runs nothing", async () => {
    const mark = join(scratchFolder(), "ran");
    const job = replicate(behaving({ fault: "nan", mark }), { workers: 0, signal: AbortSignal.abort() });
    await expect(job).rejects.toThrow(refusal("aborted"));
    expect(existsSync(mark)).toBe(false);
  });
});

test("a small job does not wait for a large one, even on one worker", async () => {
  const executor = poolOf(1);
  const controller = new AbortController();
  const large = replicate(behaving({ sleep: 1 }, 40_000), { executor, signal: controller.signal }).catch(
    (error) => error,
  );
  const results = await Promise.all([1, 2, 3].map(() => price(small, { executor })));
  controller.abort();
  expect(await large).toEqual(refusal("aborted"));
  expect(results[2]).toStrictEqual(await price(small, { workers: 0 }));
});

test("a pool uses as many threads as it was given", async () => {
  const job = { ...behaving({ fault: "thread", sleep: 1 }, 60), keepValues: true };
  expect(new Set((await replicate(job, { executor: poolOf(3) })).values).size).toBe(3);
});

test("a script that closes nothing exits, even after leaving a loop or aborting one", async () => {
  const { status, stdout, stderr } = await runScript(`
    import { createPool, normal, price, replicate, sampleChunks } from "wasmonte";
    await sampleChunks({ from: normal(), size: 1e12 }, { workers: 1 })[Symbol.asyncIterator]().next();
    await replicate(${JSON.stringify(behaving({ fault: "loop" }))}, { signal: AbortSignal.timeout(300) }).catch(() => {});
    console.log((await price(${JSON.stringify(small)}, { executor: createPool({ workers: 2 }) })).value);
  `);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(Number(stdout)).toBe((await price(small)).value);
});

test("the worker that ships as a file is the embedded one", () => {
  expect(readFileSync(new URL("../../dist/worker.js", import.meta.url), "utf8") === WORKER_SOURCE).toBe(true);
});
