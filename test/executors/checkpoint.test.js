import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { COMPLETE_WORKER } from "../../src/executors/complete-worker.js";
import { Fingerprint } from "../../src/executors/fingerprint.js";
import { runJob } from "../../src/executors/run-job.js";
import { createRng, estimate, mcmc, normal, price, priceBook, replicate, sample, simulate } from "../../src/index.js";
import { planStreams } from "../../src/random/job-streams.js";
import { sampleCheckpoint } from "../../src/simulation/sample/sample-checkpoint.js";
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

function edited(text, edit) {
  const file = JSON.parse(text);
  edit(file.state);
  return JSON.stringify({ ...file, checksum: createHash("sha256").update(JSON.stringify(file.state)).digest("hex") });
}

/** The checkpoint as an engine with another `resultsVersion` would have written it. */
const fromAnotherEngine = (text) => edited(text, (state) => state.resultsVersion--);

const stateIn = (text) => JSON.parse(text).state;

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
  const { round: index, done } = stateIn(checkpoint.text);
  expect(done).toBeGreaterThan(0);
  const reports = [];
  const resumed = await start({ checkpoint, workers: 2, onProgress: (report) => reports.push(report) });
  expect(resumed).toStrictEqual(await start({ workers: 0 }));
  expect(reports[0].round > index || (reports[0].round === index && reports[0].done > done)).toBe(true);
});

const x = { type: "normal" };
const PUT = { type: "bermudan", right: "put", strike: 100, maturity: 1, exercises: 4 };
const BERMUDANS = [100, 200, 110].map((strike) => ({ model: ASIAN.model, product: { ...PUT, strike }, quantity: 1 }));

test.each([
  ["a book with early exercise", priceBook, { trades: [...BERMUDANS, ASIAN], paths: 3000, controlVariate: true }],
  [
    "a price, past 64 replications",
    price,
    { ...ASIAN, sampling: "stratified", tolerance: 1e-9, paths: 300_000, trace: true },
  ],
  [
    "an estimate with everything",
    estimate,
    {
      inputs: { x, y: x },
      value: { a: "k * x + y", b: "x > y" },
      scenarios: [{ k: 1 }, { k: 2 }],
      proposals: { x: { ...x, sd: 1.5 } },
      ...{ selfNormalized: true, controlVariate: true, quantiles: [0.1, 0.9], histogram: { bins: 3 } },
      ...{ sampling: "sobol", samples: 8192, tolerance: 1e-9, trace: true, keepValues: true, rankInputs: "sobol" },
    },
  ],
  [
    "a script with a series and a rare output",
    estimate,
    {
      script: "x ~ normal(m, 1); for i in 1..3 { record path = i * x }; output rare = x if x > 1.5",
      ...{ scenarios: [{ m: 0 }, { m: 0.1 }], quantiles: [0.5], sampling: "stratified", samples: 20_000 },
    },
  ],
  ["replications that wait for their grid", replicate, { module: BEHAVE, replications: 30, quantiles: [0.5] }],
  ["paths", simulate, { model: ASIAN.model, times: Array.from({ length: 600 }, (_, i) => i / 10), paths: 600 }],
  ["chains", mcmc, { logPdf: "-x^2", start: 0, method: "tempering", burnIn: 100, draws: 100, chains: 2 }],
  [
    "a measured bias",
    price,
    {
      model: { type: "local-volatility", spot: 100, rate: 0.05, volatility: "0.2 * (S / 100)^-0.5" },
      product: { type: "american", right: "put", strike: 100, maturity: 1, exercises: 4 },
      steps: 2,
      paths: 2000,
      measureBias: true,
    },
  ],
])("stopping after every report gives the same bits: %s", async (_, run, options) => {
  const [job, checkpoint] = [{ ...options, seed: 1 }, memoryStore()];
  let [result, stops] = [undefined, -1];
  for (; !result && stops < 500; stops++) {
    const controller = new AbortController();
    const stopping = { workers: 0, checkpoint, signal: controller.signal, onProgress: () => controller.abort() };
    result = await run(job, stopping).catch((error) => void expect(error).toEqual(refusal("aborted")));
  }
  expect(stops).toBeGreaterThan(0);
  expect(result).toStrictEqual(await run(job, { workers: 0 }));
});

test.each(["pseudo", "stratified", "latin-hypercube", "moment-matched", "sobol"])(
  "a checkpoint does not grow with the samples under %s",
  async (sampling) => {
    async function sizeAfter(samples) {
      const checkpoint = memoryStore();
      const job = { sampling, tolerance: 1e-12, seed: 1 };
      await price(
        { model: ASIAN.model, product: { ...ASIAN.product, fixings: 2 }, ...job, paths: samples },
        { workers: 0, checkpoint },
      );
      const other = memoryStore();
      await estimate(
        { inputs: { x }, value: "exp(x)", histogram: { bins: 5 }, ...job, samples },
        { workers: 0, checkpoint: other },
      );
      return checkpoint.text.length + other.text.length;
    }
    expect((await sizeAfter(2 ** 20)) / (await sizeAfter(2 ** 18))).toBeLessThan(1.01);
  },
);

test("a job is known by its options as they were given, in any order and any kind of list", async () => {
  const [checkpoint, times] = [memoryStore(), Array.from({ length: 20_000 }, (_, i) => (i + 1) / 20_000)];
  const bookOf = (fixings, shared) => {
    const trade = () => ({ product: { ...ASIAN.product, fixings: fixings.slice(-400) }, model: ASIAN.model });
    return { trades: shared ? new Array(3).fill(trade()) : [trade(), trade(), trade()], paths: 16, seed: 1 };
  };
  await priceBook(bookOf(times, true), { checkpoint });
  const { trades, ...rest } = bookOf(Float64Array.from(times), false);
  await priceBook({ steps: undefined, ...rest, trades }, { checkpoint, onProgress: () => expect.unreachable() });
  await expect(priceBook(bookOf(times.with(-2, 0.99996), true), { checkpoint })).rejects.toThrow(
    refusal("invalid-checkpoint", "another job"),
  );
});

test("the fingerprint of a request never changes, and sees every entry of a long list", async () => {
  const digestOf = (part) => {
    const fingerprint = new Fingerprint();
    fingerprint.add(part);
    return fingerprint.digest();
  };
  const sha256 = (text) => createHash("sha256").update(text).digest("hex");
  expect(await digestOf({ b: [1, "x", null], a: true })).toBe(sha256(sha256('{"a":true,"b":[1,"x",null,],}\n')));
  const list = Array.from({ length: 50_000 }, (_, i) => i);
  const digests = await Promise.all([list, list.with(0, 1), list.with(25_000, 1), list.with(-1, 1)].map(digestOf));
  expect(new Set(digests).size).toBe(4);
  expect(digests[0]).toMatchInlineSnapshot(`"cde81a7f45424403dc41ae878303ad7d3ddd37aa9604cd8a4ca1e6c30700a4ab"`);
});

test("a book goes on though this release groups its trades in another way", async () => {
  const book = {
    trades: [90, 100, 110].map((strike) => ({ ...ASIAN, product: { ...ASIAN.product, strike } })),
    paths: 60_000,
    seed: 1,
  };
  // Saved with one trade on other draws, which then gets the draws of the rest, and the other way about.
  const apart = { ...book, trades: book.trades.with(1, { ...ASIAN, product: { ...ASIAN.product, fixings: 3 } }) };
  for (const [then, now] of [
    [book, apart],
    [apart, book],
  ]) {
    const [checkpoint, other] = [memoryStore(), memoryStore()];
    await interrupt((run) => priceBook(then, run), { checkpoint, workers: 0 });
    await interrupt((run) => priceBook(now, run), { checkpoint: other, workers: 0 });
    checkpoint.text = edited(checkpoint.text, (state) => (state.fingerprint = stateIn(other.text).fingerprint));
    const [resumed, unbroken] = [
      await priceBook(now, { checkpoint, workers: 0 }),
      await priceBook(now, { workers: 0 }),
    ];
    for (const row of [0, 2]) expect(resumed.trades[row]).toEqual(unbroken.trades[row]);
    expect(resumed.trades[1].paths).toBe(60_000);
  }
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
    chunkLength: 1000,
    streams: planStreams({ seed: 1 }, { streams: 300, drawsPerStream: 1000 }),
  };
  const checkpoint = memoryStore();
  await interrupt(
    (run) => runJob(COMPLETE_WORKER, sampleDefinition, older, run, { request: asked, form: sampleCheckpoint }),
    {
      checkpoint,
    },
  );
  checkpoint.text = fromAnotherEngine(checkpoint.text);
  const { values, warnings } = await sample(asked, { checkpoint });
  expect(
    Buffer.from(values.buffer).equals(
      Buffer.from((await runJob(COMPLETE_WORKER, sampleDefinition, older)).values.buffer),
    ),
  ).toBe(true);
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
    ["of a later format", (text) => text.replace('"version":2', '"version":3'), {}, "format version 3"],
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
      const reached = existsSync(checkpoint) ? stateIn(readFileSync(checkpoint, "utf8")).done : 0;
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
    await until(() => existsSync(checkpoint) && stateIn(readFileSync(checkpoint, "utf8")).done > 0);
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
