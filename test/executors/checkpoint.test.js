import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { runJob } from "../../src/executors/run-job.js";
import { createRng, normal, price, priceBook, replicate, sample } from "../../src/index.js";
import { planStreams } from "../../src/random/job-streams.js";
import { sampleDefinition } from "../../src/simulation/sample/sample-job.js";
import { CLI, runCli, scratchFolder, startCli } from "../support/cli.js";
import { requireProgram } from "../support/programs.js";
import { refusal } from "../support/refusal.js";
import { ASIAN, BEHAVE, bookFile, until } from "./support.js";

function memoryStore(text) {
  const store = { text, load: () => store.text, save: (next) => void (store.text = next) };
  return store;
}

/** Runs `start` until it reports progress that `isFar`, and aborts it there. */
async function interrupt(start, options, isFar = () => true) {
  const controller = new AbortController();
  const onProgress = (progress) => isFar(progress) && controller.abort();
  await expect(start({ ...options, signal: controller.signal, onProgress })).rejects.toThrow(refusal("aborted"));
}

/** The checkpoint as an engine with another `resultsVersion` would have written it. */
function fromAnotherEngine(text) {
  const file = JSON.parse(text);
  file.state.resultsVersion--;
  return JSON.stringify({ ...file, checksum: createHash("sha256").update(JSON.stringify(file.state)).digest("hex") });
}

const placeIn = (text) => JSON.parse(text).state.place;

test.each([
  [
    "a price, in a later round",
    (run) => price({ ...ASIAN, controlVariate: true, tolerance: 5e-4, seed: 1 }, run),
    ({ round }) => round > 2,
  ],
  ["a book", (run) => priceBook({ trades: [{ ...ASIAN, quantity: 2 }, { model: {} }], paths: 1e6, seed: 1 }, run)],
  [
    "a sample",
    (run) =>
      sample({ from: normal(), size: 1e6, seed: 1 }, run).then(({ values }) =>
        createHash("sha256").update(values).digest("hex"),
      ),
  ],
  ["replications", (run) => replicate({ module: BEHAVE, replications: 500, keepValues: true, seed: 1 }, run)],
])("resuming on other workers gives the same bits: %s", async (_, start, isFar) => {
  const checkpoint = memoryStore();
  await interrupt(start, { checkpoint, workers: 0 }, isFar);
  const { index, done } = placeIn(checkpoint.text);
  expect(done).toBeGreaterThan(0);
  const reports = [];
  const resumed = await start({ checkpoint, workers: 2, onProgress: (report) => reports.push(report) });
  expect(resumed).toStrictEqual(await start({ workers: 0 }));
  expect(reports[0].round > index || (reports[0].round === index && reports[0].done > done)).toBe(true);
});

test("a drawn seed is kept, and a finished job is answered from its checkpoint", async () => {
  const checkpoint = join(scratchFolder(), "run.json");
  const job = { ...ASIAN, paths: 50_000 };
  const first = await price(job, { checkpoint });
  expect(await price(job, { checkpoint, onProgress: () => expect.unreachable() })).toStrictEqual(first);
});

test("a later engine finishes on the saved cut, and warns", async () => {
  const asked = { from: normal().toJSON(), size: 300_000 };
  const older = {
    ...asked,
    dimension: 1,
    cut: 1000,
    streams: planStreams({ seed: 1 }, { streams: 300, drawsPerStream: 1000 }),
  };
  const checkpoint = memoryStore();
  await interrupt((run) => runJob(sampleDefinition, older, run), { checkpoint });
  checkpoint.text = fromAnotherEngine(checkpoint.text);
  const { values, warnings } = await sample(asked, { checkpoint });
  expect(Buffer.from(values.buffer).equals(Buffer.from((await runJob(sampleDefinition, older)).values.buffer))).toBe(
    true,
  );
  expect(warnings).toMatchObject([{ code: "results-version" }]);
  expect((await sample(asked, { checkpoint })).warnings).toEqual(warnings);
});

test("a price carries the warning too", async () => {
  const checkpoint = memoryStore();
  await price({ ...ASIAN, paths: 1000 }, { checkpoint });
  checkpoint.text = fromAnotherEngine(checkpoint.text);
  expect((await price({ ...ASIAN, paths: 1000 }, { checkpoint })).warnings).toMatchObject([
    { code: "results-version" },
  ]);
});

describe("a checkpoint is refused and left untouched", () => {
  const job = { ...ASIAN, paths: 1000, seed: 1 };
  const same = (text) => text;

  test.each([
    ["cut short", (text) => text.slice(0, -40), {}, "damaged"],
    ["empty", () => "", {}, "damaged"],
    ["with one digit changed", (text) => text.replace(/"done":\d+/, '"done":0'), {}, "damaged"],
    ["that is some other JSON", () => "null", {}, "not a checkpoint"],
    ["of a later format", (text) => text.replace('"version":1', '"version":2'), {}, "format version 2"],
    ["of another seed", same, { seed: 2 }, "another job"],
    ["of other paths", same, { paths: 1001 }, "another job"],
    ["of another strike", same, { product: { ...ASIAN.product, strike: 101 } }, "another job"],
    ["of other normals", same, { normals: "box-muller" }, "another job"],
  ])("%s", async (_, spoil, change, message) => {
    const checkpoint = join(scratchFolder(), "run.json");
    await price(job, { checkpoint });
    const spoilt = spoil(readFileSync(checkpoint, "utf8"));
    writeFileSync(checkpoint, spoilt);
    await expect(price({ ...job, ...change }, { checkpoint })).rejects.toThrow(refusal("invalid-checkpoint", message));
    expect(readFileSync(checkpoint, "utf8")).toBe(spoilt);
  });

  test("of a module that has been edited", async () => {
    const module = join(scratchFolder(), "model.mjs");
    copyFileSync(BEHAVE, module);
    const run = { checkpoint: memoryStore(), workers: 1 };
    await replicate({ module, replications: 10 }, run);
    appendFileSync(module, "// Edited.");
    await expect(replicate({ module, replications: 10 }, run)).rejects.toThrow(
      refusal("invalid-checkpoint", "another job"),
    );
  });
});

test("a store that cannot be written, or a total too large for one, is found before any work", async () => {
  const endless = { ...ASIAN, paths: 1e12 };
  const checkpoint = join(scratchFolder(), "absent", "run.json");
  await expect(price(endless, { checkpoint })).rejects.toThrow(refusal("io-failed", "no such file or directory"));
  const broken = { load() {}, save: () => Promise.reject(new Error("over quota")) };
  await expect(price(endless, { checkpoint: broken })).rejects.toThrow(refusal("io-failed", "over quota"));
  await expect(sample({ from: normal(), size: 1e8 }, { checkpoint: memoryStore() })).rejects.toThrow(
    refusal("limit-exceeded", "256 MiB"),
  );
});

describe("wasmonte price --checkpoint", () => {
  test("gives the same output after 20 kills at random moments, with the seed that it drew", async () => {
    const folder = scratchFolder();
    const [checkpoint, out] = ["run.json", "prices.json"].map((name) => join(folder, name));
    const job = ["price", bookFile(), "--paths", 4e6];
    const command = (workers) => [...job, "--checkpoint", checkpoint, "--out", out, "--workers", workers];
    const rng = createRng({ seed: 1 });
    let done = 0;
    for (let kill = 0; kill < 20; kill++) {
      const child = startCli(command(kill % 3));
      const closed = once(child, "close");
      const stderr = text(child.stderr);
      // Most moments fall in the start-up and the first save, and some after the next save.
      await Promise.race([closed, sleep(1500 * rng.next() ** 2)]);
      child.kill(kill % 5 === 4 ? "SIGINT" : "SIGKILL");
      expect([null, 0], await stderr).toContain((await closed)[0]);
      const reached = existsSync(checkpoint) ? placeIn(readFileSync(checkpoint, "utf8")).done : 0;
      expect(reached).toBeGreaterThanOrEqual(done);
      done = reached;
    }
    expect(await runCli(command(2))).toMatchObject({ status: 0 });
    expect((await runCli(command(0))).stderr).toContain("going on from the checkpoint");
    const output = readFileSync(out, "utf8");
    expect((await runCli([...job, "--seed", JSON.parse(output).seed, "--format", "json"])).stdout).toBe(output);
    expect(readdirSync(folder).filter((name) => name.startsWith("run"))).toEqual(["run.json"]);
  });

  test("saves as it goes and on Ctrl-C, and keeps that save when the disk takes no more", async (context) => {
    const shell = requireProgram(context, "sh", "a POSIX shell");
    const folder = scratchFolder();
    const checkpoint = join(folder, "run.json");
    const command = ["price", bookFile(), "--paths", "1e11", "--workers", "1", "--checkpoint", checkpoint];
    const child = startCli(command);
    await until(() => existsSync(checkpoint) && placeIn(readFileSync(checkpoint, "utf8")).done > 0);
    child.kill("SIGINT");
    const [stderr, [, signal]] = await Promise.all([text(child.stderr), once(child, "close")]);
    expect({ stderr, signal }).toEqual({
      stderr: `Stopped. The same command goes on from ${checkpoint}.\n`,
      signal: "SIGINT",
    });

    const saved = readFileSync(checkpoint, "utf8");
    const limited = spawnSync(shell, ["-c", 'ulimit -f 0; exec "$@"', "sh", process.execPath, CLI, ...command], {
      encoding: "utf8",
    });
    expect(limited).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`Cannot write the checkpoint ${checkpoint}`),
    });
    expect(readFileSync(checkpoint, "utf8")).toBe(saved);
    expect(readdirSync(folder)).toEqual(["run.json"]);
  });
});
