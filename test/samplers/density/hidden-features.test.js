import { describe, expect, test } from "vitest";
import { createRng, pinv, ratioOfUniforms, tdr } from "../../../src/index.js";
import { refusal } from "../../support/refusal.js";

const ROOT_PI = Math.sqrt(Math.PI);
/** The area under exp(−(k·(x² − a))²), by Laplace's method: its relative error is of order 1/(k·a)². */
const twinArea = (k, a) => ROOT_PI / (k * Math.sqrt(a));

describe("pinv finds a narrow feature on or beside exp(−x²)", () => {
  test.each([
    ["twin spikes", "1e5*exp(-(1e6*(x^2 - 2))^2)", 1e5 * twinArea(1e6, 2)],
    ["twin spikes far from the rest", "1e5*exp(-(1e5*(x^2 - 5000))^2)", 1e5 * twinArea(1e5, 5000)],
    ["faint twin spikes", "0.01*exp(-(1e5*(x^2 - 0.3))^2)", 0.01 * twinArea(1e5, 0.3)],
    ["a spike whose square is multiplied out", "100*exp(-1e6*(x^2 - 2.5*x + 1.5625))", 0.1 * ROOT_PI],
    ["a box between two comparisons", "1e4*(exp(x) > 3 and exp(x) < 3.0003)", 1e4 * Math.log(1.0001)],
    ["a shallow notch", "-0.1*exp(-(1e5*(x - 0.7))^2)", -1e-6 * ROOT_PI],
    ["a ripple that is zero at its centre", "1e10*(x - 0.7)^2*exp(-(1e5*(x - 0.7))^2)", 0.5e-5 * ROOT_PI],
  ])("%s", (_, feature, area) => {
    const { info } = pinv({ pdf: `exp(-x^2) + ${feature}` });
    expect(Math.abs(info.area / (ROOT_PI + area) - 1)).toBeLessThan(1e-9);
    expect(info.uError).toBeLessThan(1e-9);
  });

  test("at any steepness, it finds what it finds when told where to look", () => {
    for (let k = 1; k < 1e4; k *= 1.7) {
      for (const centre of [0.6, 1.9, 7]) {
        const pdf = `exp(-x^2) + exp(-(${k}*(x^2 - ${centre}))^2)`;
        const told = pinv({ pdf, breakpoints: [-Math.sqrt(centre), Math.sqrt(centre)] });
        expect(pinv({ pdf }).info.area, pdf).toBeCloseTo(told.info.area, 9);
      }
    }
  });

  test("a function's spike with a standard deviation of 1e-4, wherever it is", () => {
    for (let centre = -2.9; centre < 3; centre += 0.2371) {
      const pdf = (x) => Math.exp(-x * x) + 100 * Math.exp(-(((x - centre) / 1e-4) ** 2) / 2);
      expect(pinv({ pdf }).info.area, `at ${centre}`).toBeCloseTo(ROOT_PI * (1 + 0.01 * Math.SQRT2), 9);
    }
  });

  test("and saves the density as it was given", () => {
    expect(pinv({ pdf: "exp(-x^2) + exp(-(1e6*(x^2 - 2))^2)" }).toJSON()).not.toHaveProperty("breakpoints");
  });
});

test("ratio of uniforms encloses such a spike, and tdr refuses it", () => {
  const pdf = "exp(-x^2) + 100*exp(-(1e4*(x^2 - 2))^2)";
  const draws = ratioOfUniforms({ pdf }).sample(createRng({ seed: 1 }), 20_000);
  const expected = 20_000 / (1 + ROOT_PI / (100 * twinArea(1e4, 2) + 1e-3 * Math.exp(-2) * Math.SQRT2));
  const inSpikes = draws.filter((x) => Math.abs(x * x - 2) < 1e-3).length;
  expect(Math.abs(inSpikes - expected)).toBeLessThan(4 * Math.sqrt(expected));
  expect(() => tdr({ pdf })).toThrow(refusal("invalid-density", "not T-concave"));
});

describe("adaptive tdr that is given a mode", () => {
  const withModeAt = (centre, sd) => ({
    pdf: (x) => Math.exp((-x * x) / 2) + Math.exp(-(((x - centre) / sd) ** 2) / 2),
    adaptive: true,
    mode: 0,
  });

  test.each([8, 15, -23, 32])("refuses a second mode at %d before its first draw", (centre) => {
    expect(() => tdr(withModeAt(centre, 1))).toThrow(refusal("invalid-density", "second mode"));
  });

  test.each([
    [60, 1],
    [3000, 10],
    [12, 0.02],
  ])("says that it has not searched, and finds a mode at %d before it makes many draws", (centre, sd) => {
    const sampler = tdr(withModeAt(centre, sd));
    expect(sampler.info.warnings.map(({ code }) => code)).toEqual(["concavity-unchecked"]);
    expect(() => sampler.sample(createRng({ seed: 1 }), 101)).toThrow(refusal("invalid-density", "second mode"));
  });

  test("drops the warning once it has searched, also when drawn from one value at a time", () => {
    const [sampler, rng] = [tdr({ logPdf: "-x^2", adaptive: true, mode: 0, rho: 2 }), createRng({ seed: 1 })];
    for (let i = 0; i < 101; i++) sampler.sample(rng);
    expect(sampler.info.warnings).toEqual([]);
  });
});
