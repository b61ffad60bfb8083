import { expect, test } from "vitest";
import { createRng, testGenerator, testStreams } from "../../../src/index.js";
import { refusal } from "../../support/refusal.js";

const QUICK = { size: 1 << 15, repeats: 8 };
const failures = ({ tests }) => tests.filter(({ passed }) => !passed).map(({ name }) => name);

test.each(["xoshiro256++x4", "xoshiro256++", "pcg64", "philox4x32", "mrg32k3a", "mt19937", "mt19937-64"])(
  "%s passes, alone and across substreams",
  (generator) => {
    const rng = createRng({ generator, seed: 1 });
    expect(testGenerator(rng, QUICK).passed).toBe(true);
    expect(
      testStreams(
        [0, 1, 2].map((index) => rng.substream(index)),
        QUICK,
      ).passed,
    ).toBe(true);
  },
);

test.each([
  ["randu", "serial, triples"],
  ["minstd", "birthday spacings, pairs"],
  ["taus2", "binary rank, 96 × 96"],
])("%s fails %s", (generator, name) => {
  const result = testGenerator(createRng({ generator, seed: 1 }), QUICK);
  expect(result.passed).toBe(false);
  expect(failures(result)).toContain(name);
});

test("a source that fits too well fails at the second order alone", () => {
  let u = 0;
  const { tests } = testGenerator(createRng({ source: () => (u = (u + Math.SQRT2) % 1) }), QUICK);
  const { pValues, passed } = tests.find(({ name }) => name === "chi-squared");
  expect(Math.min(...pValues)).toBeGreaterThan(0.99);
  expect(passed).toBe(false);
});

test("streams from related seeds fail", () => {
  const rngs = [500, 1000].map((seed) => createRng({ generator: "minstd", seed }));
  expect(failures(testStreams(rngs, QUICK))).toContain("cross-correlation");
});

test("bad arguments are refused", () => {
  expect(() => testGenerator(Math.random)).toThrow(refusal("invalid-argument", "rng"));
  expect(() => testGenerator(createRng(), { size: 100 })).toThrow(refusal("invalid-argument", "size"));
  expect(() => testStreams([createRng()])).toThrow(refusal("invalid-argument", "2 to 64"));
});
