import { describe, expect, test } from "vitest";
import { createRng, price, restoreRng, spectralTest } from "../../src/index.js";
import { GENERATOR_NAMES } from "../../src/random/generator-table.js";
import { planStreams, streamCursor, streamOpener } from "../../src/random/job-streams.js";
import { normal } from "../../src/samplers/distributions/index.js";
import { refusal } from "../support/refusal.js";

const WITHOUT_JUMP = ["knuth-b", "ranlux24", "hellekalek1995"];
const plan = (options, streams, drawsPerStream = 100) =>
  planStreams({ seed: 1, ...options }, { streams, drawsPerStream });

describe.each(GENERATOR_NAMES.filter((name) => !WITHOUT_JUMP.includes(name)))("%s", (generator) => {
  test.each(["block", "leapfrog"])(
    "%s streams and their substreams are apart, in whatever order they open",
    (streams) => {
      const planned = plan({ generator, streams }, 12);
      const draw = (rng) => [rng, restoreRng(rng.toJSON()).substream(0), rng.substream(15)].map((each) => each.raw(40));
      const open = streamOpener(JSON.parse(JSON.stringify(planned)));
      const inOrder = Array.from({ length: 12 }, (_, index) => draw(open(index)));
      for (const index of [7, 2, 11]) expect(draw(open(index))).toEqual(inOrder[index]);
      const pairs = inOrder.flat().flatMap((raw) => Array.from(raw.subarray(1), (x, i) => `${raw[i]} ${x}`));
      expect(new Set(pairs).size).toBe(pairs.length);
    },
  );

  test("a leapfrogged stream is every stride-th output", () => {
    const planned = plan({ generator, streams: "leapfrog" }, 12);
    const serial = createRng({ generator, seed: 1 }).raw(20 * planned.stride);
    expect(streamOpener(planned)(5).raw(20)).toEqual(serial.filter((_, i) => i % planned.stride === 5));
  });
});

test("stream k of a long period is substream k", () => {
  expect(streamOpener(plan({}, 1e6))(999_999).raw(3)).toEqual(createRng({ seed: 1 }).substream(999_999).raw(3));
});

test("the expected draws can refuse a job, and never change its plan", () => {
  for (const streams of ["block", "leapfrog"]) {
    const options = { generator: "minstd", streams };
    expect(plan(options, 1000, 400_000)).toEqual(plan(options, 1000, 1));
    expect(() => plan(options, 1000, 3e6)).toThrow(refusal("limit-exceeded", "period of minstd"));
  }
  expect(() => plan({}, 2 ** 41)).toThrow(refusal("limit-exceeded", "streams"));
});

test("a stream that draws more than it said is stopped at its end", () => {
  const rng = streamOpener(plan({ generator: "minstd" }, 1e6))(3);
  expect(() => rng.fill(new Float64Array(1100))).toThrow(refusal("stream-exhausted"));
});

test("a stride keeps the period and the lattice", () => {
  for (const streams of [2, 10, 64, 1000, 65_536]) {
    const { stride } = plan({ generator: "minstd", streams: "leapfrog" }, streams);
    expect(stride).toBeGreaterThanOrEqual(streams);
    for (const prime of [2, 3, 7, 11, 31, 151, 331]) expect(stride % prime).not.toBe(0);
    const [multiplier] = createRng({ generator: "minstd", state: [1] })
      .advance(stride - 1)
      .raw(1);
    const figures = spectralTest({ generator: { multiplier, modulus: 2 ** 31 - 1 }, dimensions: 6 });
    expect(Math.min(...figures.map(({ merit }) => merit))).toBeGreaterThanOrEqual(0.4);
  }
});

test("leapfrog with no generator named takes one that leaps", () => {
  const planned = plan({ streams: "leapfrog" }, 2 ** 32);
  expect(planned.generator).toBe("pcg64");
  const expected = createRng({ generator: "pcg64", seed: 1 }).advance(9 + planned.stride);
  expect(streamOpener(planned)(9).raw(2)[1]).toBe(expected.raw(1)[0]);
});

test("a job that would crawl, or has no sound stride, is refused with the reason", () => {
  for (const generator of WITHOUT_JUMP)
    expect(() => plan({ generator }, 2)).toThrow(refusal("limit-exceeded", "no jump"));
  expect(() => plan({ generator: "mt19937", streams: "leapfrog" }, 1000)).toThrow(
    refusal("limit-exceeded", "dropping"),
  );
  const counter = { multiplier: 1, increment: 1, modulus: 2 ** 40 };
  expect(() => plan({ generator: counter, streams: "leapfrog" }, 4)).toThrow(refusal("limit-exceeded", "lattice"));
});

test("a tolerance whose maximum does not fit a short period is refused with a remedy that works", async () => {
  const job = {
    model: { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 },
    product: { type: "asian", right: "call", strike: 100, maturity: 1, fixings: 12 },
    generator: "minstd",
    tolerance: 0.1,
    seed: 1,
  };
  await expect(price(job, { workers: 0 })).rejects.toEqual(refusal("limit-exceeded", "a smaller one with paths"));
  expect((await price({ ...job, paths: 1e6 }, { workers: 0 })).converged).toBe(true);
});

test.each([
  {},
  { generator: "xoshiro256++" },
  { generator: "mrg32k3a" },
  { generator: "minstd" },
  { streams: "leapfrog" },
])("a cursor gives the streams of an opener, whatever was done with the last one: %j", (options) => {
  const plan = planStreams({ seed: 1, ...options }, { streams: 1000, drawsPerStream: 1000 });
  const indexes = [...Array(700).keys(), 699, 3, 999, 998];
  const crowd = Array.from({ length: 70 }, (_, seed) => createRng({ seed }));
  const uses = [
    (rng, index) => [...rng.fill(new Float64Array(index))].at(-1),
    (rng) => normal({ method: "polar" }).sample(rng),
    (rng) => Array.from({ length: 90 }, () => rng.next()),
    (rng) => rng.substream(2).next(),
    (rng) => [rng.next(), rng.advance(5).next()],
    (rng) => [rng.next(), crowd.forEach((other) => other.next())],
    (rng) => [rng.next(), rng.toJSON()],
  ];
  const trace = (open) => {
    const [clones, results] = [[], []];
    for (const [i, index] of indexes.entries()) {
      const rng = open(index);
      results.push(uses[i % uses.length](rng, index));
      if (i % 100 === 0) clones.push(rng.clone());
    }
    return [results, clones.map((clone) => clone.toJSON())];
  };
  expect(trace(streamCursor(plan))).toEqual(trace(streamOpener(plan)));
  expect(() => streamCursor(plan)(1000)).toThrow("one of the job's 1000 streams");
});

test("a jump that is made often enough to be tabulated lands where one long jump does", () => {
  const plan = planStreams({ seed: 1 }, { streams: 1000, drawsPerStream: 1 });
  const open = streamCursor(plan);
  for (let index = 0; index < 600; index++) open(index);
  expect(open(600).raw(8)).toEqual(
    createRng({ seed: 1 })
      .advance(601n << 154n)
      .raw(8),
  );
});
