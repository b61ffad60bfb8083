import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { priceRows, readBook } from "../../src/book.js";
import { distribution, price, restoreRng } from "../../src/index.js";
import { INLINE } from "../support/prices.js";

/** Sampled values may change with `resultsVersion`, but what they estimate may not. */
function expectSameMean(now, then) {
  expect(Math.abs(now.value - then.value)).toBeLessThanOrEqual(4 * Math.hypot(now.stdError, then.stdError));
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
});
