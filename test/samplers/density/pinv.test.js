import { describe, expect, test } from "vitest";
import { compileExpressions, parseExpression } from "../../../src/expression/index.js";
import { createRng, normal, pinv, sample, tabulated } from "../../../src/index.js";
import { DENSITIES, TRANSFORMATIONS, transformed } from "../../support/densities.js";
import { fitScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

/** A grid of u in rising order, with both tails down to 1e-16. */
const TAIL = Array.from({ length: 400 }, (_, i) => 10 ** (-16 + 0.03 * i));
const LEVELS = [
  ...TAIL,
  ...Array.from({ length: 4000 }, (_, i) => (i + 0.5) / 4000),
  ...TAIL.map((u) => 1 - u).reverse(),
];

function uErrorOf(sampler, cdf) {
  return Math.max(...LEVELS.map((u) => Math.abs(cdf(sampler.quantile(u)) - u)));
}

const laplace = (x) => (x < 0 ? Math.exp(x) / 2 : 1 - Math.exp(-x) / 2);
const logistic = (x) => 1 / (1 + Math.exp(-x));

describe.each(DENSITIES)("$name", (row) => {
  test.each([{}, ...TRANSFORMATIONS])("has the reference quantiles under %o", (change) => {
    const { pdf, domain, quantiles, levels, area } = transformed(row, change);
    const sampler = pinv({ pdf, domain });
    // At 1000, an ulp of the narrow normal holds 5e-9.
    const allowed = row.name.startsWith("narrow") && change.shift ? 1e-8 : 1e-10;
    expect(sampler.info.uError).toBeLessThanOrEqual(allowed);
    expect(Math.abs(sampler.info.area / area - 1)).toBeLessThan(allowed);
    levels.forEach((level, i) => {
      expect(Math.abs(sampler.cdf(quantiles[i]) - level)).toBeLessThan(allowed);
      expect(Math.abs(sampler.cdf(sampler.quantile(level)) - level)).toBeLessThan(allowed);
    });
    const values = sampler.sample(createRng({ seed: 1 }), 100_000);
    expect(fitScore(values, quantiles, levels)).toBeLessThan(Z_LIMIT);
  });

  test.each([{}, ...TRANSFORMATIONS])("is found as a function too, which can underflow, under %o", (change) => {
    const { pdf, domain, quantiles, levels } = transformed(row, change);
    const program = compileExpressions(parseExpression(pdf, { variables: ["x"], field: "pdf" }), ["x"]);
    const needsMode = row.name.startsWith("narrow") && change.shift;
    const sampler = pinv({ pdf: (x) => program.evaluate(x), domain, mode: needsMode ? change.shift : undefined });
    const miss = Math.max(...levels.map((level, i) => Math.abs(sampler.cdf(quantiles[i]) - level)));
    expect(miss).toBeLessThan(needsMode ? 1e-8 : 1e-10);
  });

  test("reaches 1e-13", () => {
    const sampler = pinv({ pdf: row.pdf, domain: row.domain, uError: 1e-13 });
    expect(sampler.info.uError).toBeLessThanOrEqual(1e-13);
    expect(uErrorOf(sampler, (x) => sampler.cdf(x))).toBeLessThan(1e-13);
  });
});

describe.each([
  ["Cauchy", { pdf: "1/(1+x^2)" }, (x) => 0.5 + Math.atan(x) / Math.PI],
  ["logistic, as a function", { pdf: (x) => Math.exp(x) / (1 + Math.exp(x)) ** 2 }, logistic],
  ["a kink at the mode", { logPdf: "-abs(x-1)" }, (x) => laplace(x - 1)],
  [
    "a flat stretch",
    { pdf: (x) => Math.min(1, Math.exp(2.1 - Math.abs(x))) },
    (x) => (Math.abs(x) < 2.1 ? x + 3.1 : x < 0 ? Math.exp(2.1 + x) : 6.2 - Math.exp(2.1 - x)) / 6.2,
  ],
  ["a mode on the boundary", { pdf: "exp(-x)", domain: [0, Infinity] }, (x) => -Math.expm1(-x)],
  ["a uniform", { pdf: "1", domain: [-1, 3] }, (x) => (x + 1) / 4],
  ["a zero at the boundary", { pdf: "x^7", domain: [0, 1] }, (x) => x ** 8],
  ["a pole at the boundary", { pdf: "x^-0.9", domain: [0, 1] }, (x) => x ** 0.1],
  ["a pole inside", { pdf: "abs(x)^-0.5", domain: [-1, 1] }, (x) => (1 + Math.sign(x) * Math.sqrt(Math.abs(x))) / 2],
  ["a very heavy tail", { pdf: "x^-1.2", domain: [1, null] }, (x) => 1 - x ** -0.2],
  [
    "jumps that nobody mentions",
    { pdf: (x) => Math.floor(x), domain: [0, 20] },
    (x) => (Math.floor(x) * (x - (Math.floor(x) + 1) / 2)) / 190,
  ],
  [
    "a gap",
    { pdf: "x < 1 or x > 2", domain: [0, 3], breakpoints: [1, 2] },
    (x) => (Math.min(x, 1) + Math.max(x - 2, 0)) / 2,
  ],
  ["thirty modes", { pdf: "1 + cos(x)", domain: [0, 60 * Math.PI] }, (x) => (x + Math.sin(x)) / (60 * Math.PI)],
  [
    "two bumps far apart",
    { pdf: "exp(-abs(x+20)) + 3*exp(-abs(x-100))" },
    (x) => (laplace(x + 20) + 3 * laplace(x - 100)) / 4,
  ],
])("%s", (_, options, cdf) => {
  test.each([1e-5, 1e-10, 1e-13])("is inverted to %d, and says how well", (uError) => {
    const sampler = pinv({ ...options, uError });
    const error = uErrorOf(sampler, cdf);
    expect(error).toBeLessThan(uError);
    expect(sampler.info.uError).toSatisfy((reported) => reported <= uError && reported >= error);
    const xs = LEVELS.map((u) => sampler.quantile(u));
    expect(xs.filter((x, i) => !(x >= (xs[i - 1] ?? sampler.info.support[0])))).toEqual([]);
  });
});

test("the reported u-error holds next to the jumps and kinks of random densities", () => {
  const rng = createRng({ seed: 1 });
  for (let trial = 0; trial < 60; trial++) {
    const corners = [0, ...[1, 2, 3, 4, 5].map((i) => (i + 0.9 * (rng.next() - 0.5)) / 6), 1];
    const heights = corners.map((_, i) => (i > 1 && rng.next() < 0.2 ? 0 : 0.01 + rng.next()));
    const isStepped = trial % 2 === 0;
    const exact = tabulated(isStepped ? { x: corners, counts: heights.slice(1) } : { x: corners, pdf: heights });
    const pdf = (x) => {
      const i = corners.findIndex((corner) => corner >= x);
      const width = corners[i] - corners[i - 1];
      if (isStepped) return heights[i] / width;
      return (heights[i] * (x - corners[i - 1]) + heights[i - 1] * (corners[i] - x)) / width;
    };
    const uError = 10 ** (-5 - 8 * rng.next());
    const sampler = pinv({ pdf, domain: [0, 1], uError });
    const steps = Array.from({ length: 200 }, (_, i) => uError * (i % 2 ? -1 : 1) * 1.05 ** i);
    const levels = corners.flatMap((x) => steps.map((step) => exact.cdf(x) + step)).filter((u) => u > 0 && u < 1);
    const error = Math.max(...levels.map((u) => Math.abs(exact.cdf(sampler.quantile(u)) - u)));
    expect(error).toBeLessThan(sampler.info.uError);
    expect(sampler.info.uError).toBeLessThan(uError);
  }
});

test("reports the u-error that an ulp forces on it", () => {
  const shifted = pinv({ pdf: "exp(-abs(x-1000)*1e5)" });
  const arcsine = pinv({ pdf: "1/sqrt(x*(1-x))", domain: [0, 1] });
  for (const [sampler, cdf] of [
    [shifted, (x) => laplace((x - 1000) * 1e5)],
    [arcsine, (x) => (2 / Math.PI) * Math.atan2(Math.sqrt(x), Math.sqrt(1 - x))],
  ]) {
    const error = uErrorOf(sampler, cdf);
    expect(error).toBeGreaterThan(1e-9);
    expect(sampler.info.uError / error).toSatisfy((ratio) => ratio >= 1 && ratio < 5);
  }
});

test("samples both of two normal bumps far apart, and shows the support", () => {
  const sampler = pinv({ pdf: (x) => Math.exp(-(x ** 2) / 2) + Math.exp(-((x - 1000) ** 2) / 2) });
  expect(sampler.info.modes.map((x) => Math.round(x) + 0)).toEqual([0, 1000]);
  expect(sampler.info.support.map((x) => Math.round(x))).toEqual([-7, 1007]);
  expect(sampler.cdf(500)).toBeCloseTo(0.5, 11);
  const values = sampler.sample(createRng({ seed: 2 }), 100_000);
  expect(values.filter((x) => x > 7 && x < 993)).toHaveLength(0);
});

test("the extreme uniforms give values inside the domain", () => {
  const sampler = pinv({ pdf: "1/sqrt(x*(1-x))", domain: [0, 1] });
  for (const u of [Number.MIN_VALUE, 2 ** -53, 1 - 2 ** -53]) {
    for (const x of sampler.sample(createRng({ source: () => u }), 3)) expect(x > 0 && x < 1).toBe(true);
  }
});

describe("truncate", () => {
  const whole = pinv({ logPdf: "-abs(x)" });

  test("gives the conditional law, and the inflated u-error", () => {
    const part = whole.truncate([-1, 9]).truncate([2, null]);
    const mass = laplace(9) - laplace(2);
    expect(part.info.support).toEqual([2, 9]);
    expect(part.info.uError / whole.info.uError).toBeCloseTo(1 / mass, 6);
    expect(uErrorOf(part, (x) => (laplace(x) - laplace(2)) / mass)).toBeLessThan(1e-10 / mass);
    expect([part.cdf(1), part.cdf(9), part.cdf(Infinity)]).toEqual([0, 1, 1]);
    expectRepeatable(part);
  });

  test("does not call the density again", () => {
    let calls = 0;
    const sampler = pinv({ logPdf: (x) => (calls++, -x * x) });
    calls = 0;
    sampler.truncate([0, 1]).sample(createRng({ seed: 1 }), 10);
    expect(calls).toBe(0);
  });

  test.each([[[20, 21]], [[500, 600]]])("refuses %o, which is too rare for the table", (interval) => {
    expect(() => whole.truncate(interval)).toThrow(refusal("invalid-argument", "give it as the domain"));
  });
});

test("an expression is plain data, and a function says why it is not", async () => {
  const from = pinv({ logPdf: "-x^4/a", parameters: { a: 3 }, domain: [-1, Infinity], mode: 0, breakpoints: [1] });
  expectRepeatable(from);
  const job = { from, size: 300_000, seed: 1 };
  const [inline, pooled] = [await sample(job, { workers: 0 }), await sample(job, { workers: 1 })];
  expect(Buffer.from(pooled.values.buffer).equals(Buffer.from(inline.values.buffer))).toBe(true);
  expect(() => JSON.stringify(pinv({ logPdf: (x) => -x * x }))).toThrow(refusal("not-serializable", "expression"));
});

test("a density may call the library", () => {
  const rng = createRng({ seed: 1 });
  const logPdf = (x) => (normal().sample(rng, 3), -Math.abs(x));
  expect(pinv({ logPdf }).quantile(0.75)).toBeCloseTo(Math.LN2, 9);
});

test.each([
  [{}, "invalid-argument", "exactly one of pdf and logPdf"],
  [{ pdf: "1", logPdf: "0" }, "invalid-argument", "both"],
  [{ pdf: "exp(-x^2/2)", domain: [3, 5], mode: 0 }, "invalid-argument", "pinv.mode must be in the domain"],
  [{ pdf: "1", domain: [0, 1], breakpoints: [2] }, "invalid-argument", "pinv.breakpoints"],
  [{ pdf: "1", domain: [1, 1] }, "invalid-argument", "lower below upper"],
  [{ pdf: "1", domain: [0, 1], uError: 1e-14 }, "invalid-argument", "1e-13"],
  [{ pdf: "1", domain: [0, 1], uerror: 1e-9 }, "unknown-field", '"uError"'],
  [{ pdf: "exp(-y)" }, "invalid-expression", "pinv.pdf"],
  [{ pdf: "1/abs(x^2-2)", domain: [0, 3] }, "invalid-density", "not integrable near x = 1.41"],
  [{ pdf: "exp(-x^2)/sqrt(abs(x-0.3))" }, "invalid-density", "x = 0.3. If it overflows"],
  [{ pdf: "1+sin(1e7*x)", domain: [0, 1] }, "limit-exceeded", "Smooth it"],
])("refuses %o", (options, code, message) => {
  expect(() => pinv(options)).toThrow(refusal(code, message));
});

test("takes a gamma density of shape 1e12 that is written in the distance from its mode", () => {
  const logPdf = "m*(log1p((x - m)/m) - (x - m)/m)";
  const sampler = pinv({ logPdf, parameters: { m: 1e12 - 1 }, domain: [0, null], uError: 1e-8 });
  // The skewness is 2e-6, so the law is normal to about 1e-7.
  expect(sampler.cdf(1e12 + 1e6)).toBeCloseTo(0.841344746, 6);
});

test("takes a formula that is 0/0 at zero, and rounds to nothing beside it", () => {
  // The area is π erf(1/2) − 2√π (1 − exp(−1/4)).
  expect(pinv({ pdf: "(1 - cos(x))/x^2*exp(-x^2)" }).info.area).toBeCloseTo(0.8510677846, 7);
});

test.each([
  // The first two areas are from mpmath's quad.
  ["x/(exp(x) - 1)", [-5, 5], 15.708761977001462],
  ["(x - 1)/log(x)", [0, 2], 1.922421314921558],
  ["exp(-x) - exp(-2*x) - x*exp(-2*x)", [0, null], 0.25],
])("takes %s, which is rounding noise near one point", (pdf, domain, area) => {
  expect(pinv({ pdf, domain }).info.area / area).toBeCloseTo(1, 9);
});

test("keeps its u-error just left of a pole at zero", () => {
  const sampler = pinv({ pdf: "exp(-abs(x))/sqrt(abs(x))", breakpoints: [0] });
  const standard = normal();
  const cdf = (x) => standard.cdf(Math.sign(x) * Math.sqrt(2 * Math.abs(x)));
  for (let u = 0.5 - 1e-8; u < 0.5 + 1e-9; u += 1e-10) {
    expect(Math.abs(cdf(sampler.quantile(u)) - u)).toBeLessThan(sampler.info.uError);
  }
  expect(sampler.info.uError).toBeLessThan(1e-10);
});

test("refuses a truncation that misses an earlier one", () => {
  const half = pinv({ pdf: "exp(-x^2)" }).truncate([0, 1]);
  expect(() => half.truncate([2, 3])).toThrow(refusal("invalid-argument", "overlaps [0, 1], but got [2, 3]"));
});

test("refuses a level or a point that is none", () => {
  const sampler = pinv({ pdf: "1", domain: [0, 1] });
  for (const u of [-0.1, 1.1, NaN, "0.5"]) expect(() => sampler.quantile(u)).toThrow(refusal("invalid-argument", "u"));
  for (const x of [NaN, "Infinity"]) expect(() => sampler.cdf(x)).toThrow(refusal("invalid-argument", "x"));
});
