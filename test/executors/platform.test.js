import { spawnSync } from "node:child_process";
import { getEventListeners } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { mcmc, normal, price } from "../../src/index.js";
import { Kernel, kernel } from "../../src/kernel/kernel.js";
import { CLI, scratchFolder } from "../support/cli.js";
import { refusal } from "../support/refusal.js";
import { ASIAN, bookFile, poolOf, ROOT } from "./support.js";

const job = { ...ASIAN, paths: 10_000, seed: 1 };

test("workerUrl may be a file: URL in a string", async () => {
  const workerUrl = pathToFileURL(join(ROOT, "dist/worker.js")).href;
  expect(await price(job, { executor: poolOf(1, { workerUrl }) })).toEqual(await price(job));
});

test("a script that never answers is given up at a deadline", async () => {
  const workerUrl = join(scratchFolder(), "silent.js");
  writeFileSync(workerUrl, "setInterval(() => {}, 1000);");
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const outcome = price(job, { executor: poolOf(1, { workerUrl }) }).catch((error) => error);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(await outcome).toEqual(refusal("worker-failed", "silent.js gave no answer in 30 s"));
});

test("many jobs on one signal add one listener, and all hear it", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  let listeners;
  function onProgress() {
    listeners ??= getEventListeners(signal, "abort").length;
    controller.abort();
  }
  const start = () => price({ ...job, paths: 1e9 }, { workers: 0, signal, onProgress }).catch(({ code }) => code);
  expect(await Promise.all(Array.from({ length: 12 }, start))).toEqual(Array(12).fill("aborted"));
  expect([listeners, getEventListeners(signal, "abort").length]).toEqual([1, 0]);
});

describe("mcmc on a slow function", () => {
  /** Makes each call take a millisecond, by a clock of the test's own. */
  function slowly(logPdf) {
    let calls = 0;
    const start = performance.now();
    const clock = vi.spyOn(performance, "now").mockImplementation(() => start + calls);
    onTestFinished(() => clock.mockRestore());
    return { logPdf: (x) => (calls++, logPdf(x)), calls: () => calls };
  }
  const logPdf = (x) => -0.5 * x * x;
  const chain = { start: 0, draws: 700, burnIn: 300, chains: 2, seed: 1 };

  test("hears a signal within a few calls", async () => {
    const slow = slowly(logPdf);
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    const running = mcmc({ ...chain, logPdf: slow.logPdf }, { signal: controller.signal });
    await expect(running).rejects.toThrow(refusal("aborted"));
    expect(slow.calls()).toBeLessThan(200);
  });

  test.each([
    { method: "slice" },
    { method: "random-walk" },
    { method: "tempering", thin: 3 },
    { method: "independence", proposal: normal({ sd: 2 }) },
  ])("gives the draws of a quick one: $method", async (method) => {
    const quick = await mcmc({ ...chain, ...method, logPdf });
    expect(await mcmc({ ...chain, ...method, logPdf: slowly(logPdf).logPdf })).toEqual(quick);
  });
});

describe("memory that the system refuses", () => {
  test("is a coded error when WASM memory grows", () => {
    const own = new Kernel(kernel().code);
    own.wasm.memory.grow = () => {
      throw new RangeError("WebAssembly.Memory.grow(): Unable to grow instance memory");
    };
    expect(() => own.reserve(1 << 28)).toThrow(refusal("limit-exceeded", "--disable-wasm-trap-handler"));
  });

  function limited(kilobytes, workers) {
    const args = [process.execPath, CLI, "price", bookFile(), "--seed", "1", "--workers", `${workers}`];
    return spawnSync("sh", ["-c", `ulimit -v ${kilobytes}; exec "$@"`, "sh", ...args], { encoding: "utf8" });
  }

  // Node reserves 10 GB of address space for each thread's WASM memory.
  test.runIf(process.platform === "linux")(
    "under ulimit -v, a job runs on the threads that fit, or says why not",
    () => {
      const { stdout } = limited("unlimited", 0);
      for (const kilobytes of [16e6, 26e6]) expect(limited(kilobytes, 2)).toMatchObject({ status: 0, stdout });
      // Some builds of Node need no such reserve.
      expect([
        { status: 2, hinted: true },
        { status: 0, hinted: false },
      ]).toContainEqual(
        (({ status, stderr }) => ({ status, hinted: stderr.includes("--disable-wasm-trap-handler") }))(limited(4e6, 0)),
      );
    },
  );
});
