import { describe, expect, test } from "vitest";
import { createRng, exponential, normal, pinv, poisson, ratioOfUniforms, rejection } from "../../../src/index.js";
import { DENSITIES, TRANSFORMATIONS, transformed } from "../../support/densities.js";
import { fitScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

const draws = (sampler, size = 50_000) => sampler.sample(createRng({ seed: 1 }), size);

describe("ratio of uniforms", () => {
  test.each(DENSITIES)("samples $name, wherever it is", (row) => {
    for (const change of [{}, ...TRANSFORMATIONS]) {
      const { pdf, domain, quantiles, levels } = transformed(row, change);
      expect(fitScore(draws(ratioOfUniforms({ pdf, domain })), quantiles, levels)).toBeLessThan(Z_LIMIT);
    }
  });

  test("comes within its margin of the normal's best rectangle, √(πe)/4", () => {
    const sampler = ratioOfUniforms({ logPdf: "-x^2/2" });
    expect(sampler.info.acceptance / (Math.sqrt(Math.PI * Math.E) / 4)).toSatisfy((r) => r > 0.98 && r < 1);
    expectRepeatable(sampler);
  });

  test("does not go where a function overflows", () => {
    const values = draws(ratioOfUniforms({ pdf: (x) => Math.exp(x) / (1 + Math.exp(x)) ** 2 }));
    expect(uniformScore(values.map((x) => 1 / (1 + Math.exp(-x))))).toBeLessThan(Z_LIMIT);
  });

  test.each([
    { pdf: "x^-0.5", domain: [0, 1] },
    { pdf: "x^-1.5", domain: [1, null] },
  ])("refuses %o, which no rectangle holds", (options) => {
    expect(() => ratioOfUniforms(options)).toThrow(refusal("invalid-density", "Use pinv"));
  });

  test("gives up on a constant source", () => {
    const rng = createRng({ source: () => 0.999 });
    expect(() => ratioOfUniforms({ logPdf: "-x^2" }).sample(rng, 100)).toThrow(refusal("stuck-source"));
  });

  test("finds out a density that is above its hat", () => {
    let lift = 0;
    const sampler = ratioOfUniforms({ logPdf: (x) => lift - x * x });
    lift = 1;
    expect(() => draws(sampler)).toThrow(refusal("invalid-density", "above its hat"));
  });
});

describe("rejection from a proposal", () => {
  const [hyperbolic] = DENSITIES;
  const cauchy = { proposal: pinv({ pdf: "1/(1+x^2)" }), proposalPdf: "1/(pi*(1+x^2))" };
  const wide = { proposal: normal({ sd: 2 }), proposalPdf: "exp(-x^2/8)/sqrt(8*pi)" };

  test("finds its own bound", () => {
    const sampler = rejection({ pdf: hyperbolic.pdf, ...cauchy });
    expect(fitScore(draws(sampler), hyperbolic.quantiles, hyperbolic.levels)).toBeLessThan(Z_LIMIT);
    expectRepeatable(sampler);
  });

  test("takes an exact bound, and a proposal that rejects too", () => {
    const sampler = rejection({ pdf: "exp(-x^2/2)/sqrt(2*pi)", bound: 2, ...wide });
    expect(sampler.info.acceptance).toBeCloseTo(0.5, 6);
    expectRepeatable(sampler);
  });

  test("keeps to the domain", () => {
    const values = draws(rejection({ pdf: (x) => x, domain: [0, 1], ...wide }), 20_000);
    expect(uniformScore(values.map((x) => x * x))).toBeLessThan(Z_LIMIT);
  });

  test.each([
    [{ pdf: "exp(-x^2/2)/sqrt(2*pi)", bound: 1.9, ...wide }, "invalid-argument", /bound must be at least (2|1\.999)/],
    [{ pdf: "exp(-x^2/2)", bound: 1e9, ...wide }, "invalid-argument", "bound must be at most"],
    [{ pdf: "1/(1+x^2)", ...wide }, "invalid-density", "so far below the target"],
    [{ pdf: "exp(-x^2)", ...wide, proposalPdf: "x > 0" }, "invalid-density", "has no density at x = -"],
    [{ pdf: "exp(-x^2)", proposal: cauchy.proposal }, "invalid-argument", "proposalPdf is missing"],
    [{ pdf: "exp(-x^2)", proposal: Math.random }, "invalid-argument", "rejection.proposal must be a sampler"],
  ])("refuses case %#", (options, code, message) => {
    expect(() => rejection(options)).toThrow(refusal(code, message));
  });
});

test.each([exponential(), poisson({ mean: 1 })])(
  "a stated density does not hide where a named proposal has none: %#",
  (proposal) =>
    expect(() => rejection({ pdf: "exp(-x^2/2)", proposal, proposalPdf: "exp(-abs(x))" })).toThrow(
      refusal("invalid-density", "has no density"),
    ),
);
