import { expect, test } from "vitest";
import { createRng, distribution, pinv, sample, varyingInversion } from "../../../src/index.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

// With rate r on [0, 1], r · X is a standard exponential cut off at r.
const base = pinv({ logPdf: "-x", domain: [0, null], uError: 1e-12 });
const family = (r) => varyingInversion({ base, parameters: { r }, upper: "r", transform: "x/r" });
const cdf = (x, r) => Math.expm1(-r * x) / Math.expm1(-r);
const rates = (size) => Float64Array.from({ length: size }, (_, i) => 0.01 + (i % 997) / 20);

test("each draw is the quantile of its uniform under its own parameter", () => {
  const r = rates(10_001);
  const sampler = family(r);
  const uniforms = createRng({ seed: 1 }).fill(new Float64Array(r.length));
  const values = sampler.sample(createRng({ seed: 1 }), r.length);
  const error = Math.max(...values.map((x, i) => Math.abs(cdf(x, r[i]) - uniforms[i])));
  expect(error).toBeLessThan(sampler.info.uError);
  expect(sampler.info.uError).toBeLessThan(1e-12 / -Math.expm1(-0.01));
  expect(distribution(JSON.parse(JSON.stringify(sampler))).sample(createRng({ seed: 1 }), r.length)).toEqual(values);
});

test("a job gives each chunk its own stretch of the parameters", async () => {
  const r = rates(300_000);
  const { values } = await sample({ from: family(r), size: r.length, seed: 1 }, { workers: 0 });
  expect(uniformScore(values.map((x, i) => cdf(x, r[i])))).toBeLessThan(Z_LIMIT);
});

test("a number serves any count of draws, and an array only its own", () => {
  expectRepeatable(family(2));
  expect(() => family([1, 2]).sample(createRng({ seed: 1 }), 3)).toThrow(refusal("invalid-argument", "size must be 2"));
});

test.each([
  [{ parameters: { r: [1, 1e-9] }, upper: "r" }, "for draw 1, and that must have a probability"],
  [{ parameters: { r: [1, 3] }, lower: "r", upper: 2 }, "[3, 2] for draw 1"],
  [{ parameters: { r: [1, -1] }, upper: "sqrt(r)" }, "upper must be a number for draw 1"],
  [{ parameters: { a: [1, 2], b: [1] } }, "parameters.b.length must be 2"],
  [{ parameters: { x: 1 } }, 'other than "x"'],
])("refuses %o", (options, message) => {
  expect(() => varyingInversion({ base, ...options })).toThrow(refusal("invalid-argument", message));
});

test("a transform that is not finite is an error", () => {
  const sampler = varyingInversion({ base, parameters: { r: [100, 0] }, transform: "sqrt(r - x)" });
  expect(() => sampler.sample(createRng({ seed: 1 }), 2)).toThrow(refusal("not-finite", "draw 1"));
});
