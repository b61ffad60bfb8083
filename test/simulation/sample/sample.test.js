import { expect, test } from "vitest";
import { createRng, dirichlet, normal, pinv, sample, sampleChunks, varyingInversion } from "../../../src/index.js";
import { refusal } from "../../support/refusal.js";

const CHUNK = 65_536;
const isSame = (a, b) =>
  Buffer.concat([a].flat().map((array) => Buffer.from(array.buffer))).equals(Buffer.from(b.buffer));

async function gather(chunks) {
  const all = [];
  for await (const values of chunks) all.push(values);
  return all;
}

test("chunk k is the start of substream k, whole or chunk by chunk, on any number of workers", async () => {
  const job = { from: normal({ mean: 3 }), size: 5 * CHUNK + 7, seed: 11 };
  const root = createRng({ seed: 11 });
  const expected = [0, 1, 2, 3, 4, 5].map((k) => job.from.sample(root.substream(k), k < 5 ? CHUNK : 7));
  for (const workers of [0, 1, 2, 3]) {
    const { values, seed } = await sample(job, { workers });
    expect([isSame(expected, values), seed]).toEqual([true, 11]);
    expect(isSame(await gather(sampleChunks(job, { workers })), values)).toBe(true);
  }
});

test.each([
  ["a spec", { from: { type: "normal", method: "box-muller" } }],
  ["a density", { from: pinv({ logPdf: "-x^4" }) }],
  ["the twister", { from: normal(), generator: "mt19937" }],
  ["leapfrogged streams", { from: normal(), streams: "leapfrog" }],
])("workers give the bits of the calling thread for %s", async (_, options) => {
  const job = { ...options, size: 2 * CHUNK + 1, seed: 1 };
  expect(isSame((await sample(job, { workers: 2 })).values, (await sample(job, { workers: 0 })).values)).toBe(true);
});

test.each([0, 2])("on %i workers, reuse gives the same values in memory that is used again", async (workers) => {
  const job = { from: normal(), size: 60 * CHUNK + 1, seed: 1 };
  const kept = await gather(sampleChunks(job, { workers }));
  const lent = [];
  for await (const values of sampleChunks(job, { workers, reuse: true })) {
    expect(isSame(values, kept[lent.length])).toBe(true);
    lent.push(values);
  }
  expect(lent[0][0]).not.toBe(kept[0][0]);
  expect(isSame(kept, (await sample(job, { workers })).values)).toBe(true);
});

test("no vector is split between chunks", async () => {
  const chunks = await gather(
    sampleChunks({ from: dirichlet({ alpha: [1, 2, 3] }), size: 50_000, seed: 1 }, { workers: 2 }),
  );
  expect(chunks.map(({ length }) => length / 3)).toEqual([21_845, 21_845, 6310]);
  for (const values of chunks) expect(values.at(-1) + values.at(-2) + values.at(-3)).toBeCloseTo(1, 12);
});

test("each draw gets its own parameters, across chunks", async () => {
  const shift = Float64Array.from({ length: CHUNK + 100 }, (_, i) => i);
  const from = varyingInversion({
    base: pinv({ pdf: "1", domain: [0, 1] }),
    parameters: { shift },
    transform: "x + shift",
  });
  const { values } = await sample({ from, size: shift.length, seed: 1 }, { workers: 2 });
  expect(isSame(values.map(Math.floor), shift)).toBe(true);
  await expect(sample({ from, size: 10 })).rejects.toThrow(refusal("invalid-argument", String(shift.length)));
});

test("a sampler of a JavaScript function runs on the calling thread only", async () => {
  const job = { from: pinv({ pdf: (x) => 2 * x, domain: [0, 1] }), size: 10, seed: 1 };
  expect((await sample(job)).values).toEqual(job.from.sample(createRng({ seed: 1 }).substream(0), 10));
  await expect(sample(job, { workers: 1 })).rejects.toThrow(
    refusal("not-serializable", "from holds a JavaScript function"),
  );
  expect(() => sampleChunks(job, { workers: 1 })).toThrow(refusal("not-serializable"));
});

test("a drawn seed is reported, and repeats the values", async () => {
  const chunks = sampleChunks({ from: normal(), size: 5 });
  expect(await gather(chunks)).toEqual([(await sample({ from: normal(), size: 5, seed: chunks.seed })).values]);
});

test("a size of 0 gives nothing", async () => {
  expect((await sample({ from: normal(), size: 0 }, { workers: 1 })).values).toHaveLength(0);
  expect(await gather(sampleChunks({ from: normal(), size: 0 }))).toEqual([]);
});

test("an abort reaches a reader at its next chunk", async () => {
  const controller = new AbortController();
  const chunks = sampleChunks({ from: normal(), size: 1e13 }, { workers: 2, signal: controller.signal });
  const reader = chunks[Symbol.asyncIterator]();
  await reader.next();
  controller.abort();
  await expect(reader.next()).rejects.toThrow(refusal("aborted"));
});

test.each([
  [{ size: 2 ** 30 + 1 }, "limit-exceeded", "size"],
  [{ from: { type: "dirichlet", alpha: [1, 1] }, size: 2 ** 29 + 1 }, "limit-exceeded", "size"],
  [{ size: 1.5 }, "invalid-argument", "size"],
  [{ from: "normal" }, "invalid-argument", "from"],
  [{ from: { type: "nromal" } }, "invalid-argument", 'Did you mean "normal"'],
])("%j is refused", async (change, code, message) => {
  await expect(sample({ from: normal(), size: 1, ...change })).rejects.toThrow(refusal(code, message));
});

test("the chunked form refuses a checkpoint", () => {
  expect(() => sampleChunks({ from: normal(), size: 1 }, { checkpoint: "run.json" })).toThrow(
    refusal("invalid-argument", "checkpoint"),
  );
});
