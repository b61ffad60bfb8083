import { describe, expect, test } from "vitest";
import { alpha, argus, createRng, distribution, truncated } from "../../../src/index.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { fixture } from "../../support/fixtures.js";
import { refusal } from "../../support/refusal.js";

const relativeError = (value, expected) => Math.abs(value / expected - 1);

test.each(fixture("argus-alpha"))("$spec has mpmath's values in both tails", (row) => {
  const subject = distribution(row.spec);
  row.x.forEach((x, i) => {
    for (const name of ["pdf", "cdf", "sf"])
      expect(relativeError(subject[name](x), row[name][i]), `${name}(${x})`).toBeLessThan(1e-11);
    if (row.cdf[i] < 0.9) expect(relativeError(subject.quantile(row.cdf[i]), x)).toBeLessThan(1e-11);
  });
  if (row.mean === undefined) return expect(subject.mean).toBe(Infinity);
  expect(relativeError(subject.mean, row.mean)).toBeLessThan(1e-13);
  expect(relativeError(subject.variance, row.variance)).toBeLessThan(1e-11);
});

test("ARGUS with chi = 1e-6 does not cancel", () => {
  expect(argus({ chi: 1e-6 }).cdf(0.5)).toBeCloseTo(0.35048095, 8);
});

describe.each([
  ["argus", "chi", argus, 2e-10],
  ["alpha", "shape", alpha, 1e-12],
])("%s with a %s for each draw", (_, name, make, uError) => {
  const geometric = Array.from({ length: 1101 }, (_, i) => 10 ** (-8 + i / 100));
  const even = Array.from({ length: 640 }, (_, i) => (i + 1) / 64);
  const parameters = [1e-100, 1 + 2 ** -52, ...geometric, ...even].map((p) => Math.min(p, 1000));
  const distributions = parameters.map((p) => make({ [name]: p }));
  const sampler = make({ [name]: parameters });

  test.each([2 ** -53, 1e-11, 1e-6, 0.01, 0.2, 0.5, 0.77, 0.99, 1 - 1e-7, 1 - 2 ** -53])("inverts u = %d", (u) => {
    const values = sampler.sample(createRng({ source: () => u }), parameters.length);
    expect(values.every((x) => x >= 0 && x <= (name === "chi" ? 1 : Number.MAX_VALUE))).toBe(true);
    expect(Math.max(...values.map((x, i) => Math.abs(distributions[i].cdf(x) - u)))).toBeLessThan(uError);
  });

  test("gives what each fixed parameter would, also when restored", () => {
    const rng = createRng({ seed: 3 });
    const restored = distribution(JSON.parse(JSON.stringify(sampler)));
    expect([...restored.sample(createRng({ seed: 3 }), distributions.length)]).toEqual(
      distributions.map((subject) => subject.sample(rng)),
    );
  });

  test("can be truncated to a rare part", () => {
    const subject = truncated({ of: make({ [name]: 6 }), max: 0.08 });
    const values = subject.sample(createRng({ seed: 1 }), 10_000);
    expect(uniformScore(values.map((x) => subject.cdf(x)))).toBeLessThan(Z_LIMIT);
  });

  test("names the entry that is out of range", () => {
    expect(() => make({ [name]: [1, 0] })).toThrow(refusal("invalid-argument", `${name}[1]`));
  });
});
