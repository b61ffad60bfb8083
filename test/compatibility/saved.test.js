import { readdirSync, readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { priceRows, readBook } from "../../src/book.js";
import { distribution, price, restoreRng } from "../../src/index.js";
import * as wasmonte from "../../src/index.js";
import { runCli } from "../support/cli.js";
import { INLINE } from "../support/prices.js";
import { refusal } from "../support/refusal.js";
import { comparable } from "./comparable.js";
import { deskCommand } from "./desk.js";

/** Sampled values may change with `resultsVersion`, but what they estimate may not. */
function expectSameMean(now, then) {
  expect(Math.abs(now.value - then.value)).toBeLessThanOrEqual(4 * Math.hypot(now.stdError, then.stdError));
  // One test runs a fortieth of the paths.
  expect(now.stdError).toBeLessThanOrEqual(8 * then.stdError);
}

describe.each(readdirSync("test/fixtures/saved"))("what release %s saved", (release) => {
  const bytes = (name) => readFileSync(`test/fixtures/saved/${release}/${name}`);
  const json = (name) => JSON.parse(bytes(`${name}.json`));

  test("generators go on where they were", () => {
    for (const { saved, next } of json("generators"))
      expect([...restoreRng(saved).fill(new Float64Array(3))]).toEqual(next);
  });

  test("samplers keep every field", () => {
    for (const spec of json("samplers")) expect(JSON.parse(JSON.stringify(distribution(spec)))).toMatchObject(spec);
  });

  test("a job runs", async () => {
    const { job, result } = json("job");
    expectSameMean(await price({ ...job, paths: 100_000 }, INLINE), result);
  });

  test("a checkpoint is finished, not begun again", async () => {
    const { job, result } = json("job");
    const reports = [];
    const checkpoint = { load: () => bytes("checkpoint.json").toString(), save() {} };
    const resumed = await price(job, { ...INLINE, checkpoint, onProgress: (report) => reports.push(report) });
    expect(reports[0]).toMatchObject({ round: 2, fraction: expect.toSatisfy((fraction) => fraction > 0.1) });
    if (resumed.warnings.some(({ code }) => code === "results-version")) expectSameMean(resumed, result);
    else expect(resumed).toMatchObject({ value: result.value, stdError: result.stdError, greeks: result.greeks });
  });

  test("a book gives every price", async () => {
    const { trades } = await priceRows(readBook(bytes("book.csv")), { paths: 8192, seed: 1 }, INLINE);
    const then = json("book-prices").trades;
    expect(trades.map(({ id }) => id)).toEqual(then.map(({ id }) => id));
    trades.forEach((trade, row) => expectSameMean(trade, then[row]));
  });

  // The first release had no markets or scripts.
  describe.runIf(release !== "0.1.0")("and", () => {
    test("a desk with its market, fixings and scripted products gives every price", async () => {
      const { trades } = JSON.parse((await runCli(deskCommand(`test/fixtures/saved/${release}/desk`))).stdout);
      const then = json("desk-prices").trades;
      expect(trades.map(({ id }) => id)).toEqual(then.map(({ id }) => id));
      trades.forEach((trade, row) => expectSameMean(trade, then[row]));
    });

    test("scripts give every output", async () => {
      for (const { options, outputs } of json("scripts"))
        expectSameMeans((await wasmonte.estimate(options, INLINE)).outputs, outputs);
    });
  });
});

/** Every estimate inside `then`, at any depth, is near the one at the same place in `now`. */
function expectSameMeans(now, then) {
  if (typeof then !== "object" || then === null) return;
  if (typeof then.value === "number") expectSameMean(now, then);
  for (const key of Object.keys(then)) if (key !== "trace") expectSameMeans(now[key], then[key]);
}

describe.each(readdirSync("test/fixtures/checkpoints"))("what release %s left unfinished", (release) => {
  const folder = `test/fixtures/checkpoints/${release}`;
  const names = readdirSync(folder).map((file) => file.replace(".json.gz", ""));

  test.each(names)("%s is finished, not begun again", async (name) => {
    const { run, options, stoppedAt, checkpoint, result } = JSON.parse(
      gunzipSync(readFileSync(`${folder}/${name}.json.gz`)),
    );
    const store = { text: checkpoint, load: () => store.text, save: (text) => void (store.text = text) };
    await expect(wasmonte[run]({ ...options, seed: 2 }, { checkpoint: store })).rejects.toThrow(
      refusal("invalid-checkpoint", "another job"),
    );

    const reports = [];
    const onProgress = (report) => reports.push(report);
    const resumed = comparable(await wasmonte[run](options, { ...INLINE, checkpoint: store, onProgress }));
    const { round, done } = reports[0];
    // Exercise policies are now fitted in another way, so that round alone starts again.
    if (name !== "price-while-fitting" || release !== "0.1.0")
      expect(round > stoppedAt.round || (round === stoppedAt.round && done > stoppedAt.done)).toBe(true);

    const unbroken = comparable(await wasmonte[run](options, INLINE));
    if (isDeepStrictEqual(unbroken, result)) expect(resumed).toEqual(result);
    else expectSameMeans(resumed, result);
    // What this release saved in its place opens too.
    expect(comparable(await wasmonte[run](options, { ...INLINE, checkpoint: store }))).toEqual(resumed);
  });
});
