import { Worker } from "node:worker_threads";
import { afterEach, expect, test, vi } from "vitest";
import { KeptAttachments } from "../../../src/executors/excerpts.js";
import { createPool, priceBook } from "../../../src/index.js";
import { INLINE } from "../../support/prices.js";

afterEach(() => vi.restoreAllMocks());

const spots = Array.from({ length: 40 }, (_, i) => 60 + 2 * i);
const gridModel = () => ({
  type: "local-volatility",
  spot: 100,
  rate: 0.05,
  volatility: { times: [0, 1, 2, 3], spots, values: [0, 1, 2, 3].map((t) => spots.map((spot) => 20 / spot + t / 99)) },
});

/** Runs a book on two workers, and gives the excerpts that each was sent. */
async function excerptsSent(job) {
  const posted = vi.spyOn(Worker.prototype, "postMessage");
  const executor = createPool({ workers: 2 });
  const result = await priceBook(job, { executor }).finally(() => executor.close());
  const byWorker = new Map();
  posted.mock.calls.forEach(([message], call) => {
    const { excerpt } = message.argumentList?.[0]?.value ?? {};
    const worker = posted.mock.contexts[call];
    if (excerpt) byWorker.set(worker, [...(byWorker.get(worker) ?? []), excerpt]);
  });
  return { result, sent: [...byWorker.values()] };
}

test("a worker gets the trades that it prices, and a large model once", async () => {
  const trades = Array.from({ length: 3000 }, (_, i) => ({
    model: gridModel(),
    product: { type: "european", right: "call", strike: 80 + i / 100, maturity: 1 },
  }));
  const job = { trades, paths: 256, steps: 4, seed: 1 };
  const { result, sent } = await excerptsSent(job);
  expect(result).toEqual(await priceBook(job, INLINE));
  const sizes = sent.flat().map(({ data }) => data.job.rows.length);
  expect(Math.max(...sizes)).toBeLessThan(1000);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(1.5 * trades.length);
  for (const excerpts of sent) expect(excerpts.flatMap(({ attachments }) => attachments)).toHaveLength(1);
});

test("a thread drops the attachments that it no longer needs once they are many", () => {
  const kept = new KeptAttachments();
  for (let id = 0; id < 100; id++) {
    expect(kept.lacking([0, id])).toEqual(id === 0 ? [0, 0] : [id]);
    kept.keep(id, new Float64Array(1 << 17));
  }
  expect(kept.size).toBeLessThan(10);
});
