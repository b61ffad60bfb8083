import { describe, expect, it } from "vitest";
import { createRng, perfectSlice } from "../../../src/index.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

const exponential = { pdf: "exp(-x)", inverse: "-log(y)" };
const cauchy = { pdf: "1/(1+x^2)", inverse: "sqrt(1/y-1)" };
const scoreOf = (sampler, cdf, size = 10_000) =>
  uniformScore(sampler.sample(createRng({ seed: 1 }), size).map(cdf), 40);

// Hörmann and Leydold (2003), Table I.
it.each([
  [exponential, 1, 1.94],
  [exponential, 10, 5.76],
  [exponential, 100, 9.29],
  [exponential, 1000, 12.81],
  [cauchy, 1, 1.64],
  [cauchy, 10, 5.54],
  [cauchy, 100, 11.72],
  [cauchy, 1000, 18.34],
])("has the published mean chain length for %j on [0, %i]", (density, end, published) => {
  const lengths = perfectSlice({ ...density, domain: [0, end] }).chainLengths(createRng({ seed: 1 }), 40_000);
  expect(Math.abs(lengths.reduce((a, b) => a + b) / lengths.length / published - 1)).toBeLessThan(0.03);
});

describe.each(["multiscale", "mira-moller-roberts"])("perfectSlice by %s", (method) => {
  it.each([
    ["2-2*x", [0, 1], (x) => 1 - (1 - x) ** 2],
    ["exp(-x)", [0, 1000], (x) => 1 - Math.exp(-x)],
    ["1/(1+x^2)", [0, 100], (x) => Math.atan(x) / Math.atan(100)],
    ["(x+3)^2", [-3, -1], (x) => (x + 3) ** 3 / 8],
    ["x < 1 ? 3 : x < 2 ? 1 : 0", [0, 5], (x) => (x < 1 ? 3 * x : 2 + x) / 4],
    ["1", [2, 4], (x) => x / 2 - 1],
    ["exp(-1e9*x)", [0, 1], (x) => 1 - Math.exp(-1e9 * x)],
    [(x) => Math.cos(x), [0, 1.5], (x) => Math.sin(x) / Math.sin(1.5)],
  ])("draws from %s", (pdf, domain, cdf) => {
    expect(scoreOf(perfectSlice({ pdf, domain, method }), cdf)).toBeLessThan(Z_LIMIT);
  });

  it("repeats its draws however they are split, and after JSON", () =>
    expectRepeatable(perfectSlice({ logPdf: "-a*x", parameters: { a: 2 }, domain: [0, 3], method })));

  it("stops at a bump that the set-up stepped over", () => {
    const sampler = perfectSlice({ pdf: "2 - x + (abs(x - 0.7005) < 0.0002)", domain: [0, 1], method });
    expect(() => sampler.sample(createRng({ seed: 1 }), 100_000)).toThrow(
      refusal("invalid-density", "not monotone near x = 0.700"),
    );
  });

  it("gives up on a constant source", () => {
    const sampler = perfectSlice({ pdf: "exp(-x)", domain: [0, 1000], method });
    expect(() => sampler.sample(createRng({ source: () => 1 - 1e-9 }))).toThrow(refusal("limit-exceeded", "gave up"));
  });
});

it("draws the same with an inverse as without", () => {
  const draw = (options) => perfectSlice({ ...options, domain: [0, 10] }).sample(createRng({ seed: 2 }), 1000);
  const numeric = draw({ pdf: cauchy.pdf });
  const others = [
    cauchy,
    { ...cauchy, inverse: (y) => Math.sqrt(1 / y - 1) },
    { logPdf: "-log(1+x^2)", inverse: "sqrt(exp(-y)-1)" },
  ];
  for (const options of others)
    expect(Math.max(...draw(options).map((x, i) => Math.abs(x - numeric[i])))).toBeLessThan(1e-10);
});

it.each([
  [{ pdf: "exp(-x)", domain: [0, null] }, "invalid-argument", "bounded"],
  [{ pdf: "exp(-x^2)", domain: [-1, 2] }, "invalid-density", "monotone"],
  [{ pdf: "1/sqrt(x)", domain: [0, 1] }, "invalid-density", "infinite at x = 0"],
  [{ pdf: "-log(1 - x)", domain: [0, 1] }, "invalid-density", "for a pole, use pinv"],
  [{ pdf: "1-x", domain: [0, 2] }, "invalid-density", "negative"],
  [{ pdf: "0", domain: [0, 2] }, "invalid-density", "no mass"],
  [{ pdf: "exp(-x)", inverse: "-1.001*log(y)", domain: [0, 5] }, "invalid-density", "inverse gives"],
  [{ ...exponential, domain: [0, 5], method: "mira-moller-roberts" }, "invalid-argument", "left out"],
])("refuses %j", (options, code, message) => expect(() => perfectSlice(options)).toThrow(refusal(code, message)));
