import { describe, expect, test } from "vitest";
import { exponential, geometric, multivariateT, normal, studentT } from "../../src/index.js";
import { codesOf, expectMeans, runChains } from "./support.js";

const SELF_TUNING = ["slice", "random-walk", "hit-and-run", "tempering"];

// Gamma(3), with its median and 95% point from SciPy.
const GAMMA = { pdf: "x^2 * exp(-x)", domain: [0, null], start: 1 };
const GAMMA_MEANS = { "x/3": 1, "x^2/12": 1, "x < 2.674060313723559": 0.5, "x < 6.295793621871988": 0.95 };

// Means 1 and −2, standard deviations 1 and 3, and correlation 0.8.
const PAIR = { logPdf: "-((x1-1)^2 - 1.6*(x1-1)*(x2+2)/3 + (x2+2)^2/9) / 0.72", start: [0, 0] };
const PAIR_MEANS = {
  x1: 1,
  "x2/3": -2 / 3,
  "(x1-1)^2": 1,
  "(x2+2)^2/9": 1,
  "(x1-1)*(x2+2)/3": 0.8,
  "x1 > 1 and x2 > -2": 0.25 + Math.asin(0.8) / (2 * Math.PI),
};

describe.each(SELF_TUNING)("%s", (method) => {
  test("has the moments and quantiles of a gamma law", () => expectMeans({ ...GAMMA, method }, GAMMA_MEANS, 0.03));

  test("has those of a correlated normal pair", () => expectMeans({ ...PAIR, method }, PAIR_MEANS, 0.03));

  test("is uniform on a simplex", () => {
    const simplex = { pdf: "x1 + x2 + x3 < 1", domain: [0, 1], start: [0.1, 0.1, 0.1], method };
    return expectMeans(simplex, { x1: 1 / 4, "x2^2": 1 / 10, "x1*x3": 1 / 20, "x3 > 0.5": 1 / 8 }, 0.01);
  });

  test("learns scales of 1e-8 and 1e8, and finds mass that is far from the start", () => {
    const target = { logPdf: "-(x1/1e-8)^2/2 - (x2/1e8)^2/2 - (x3 - 1e6)^2/2", start: [0, 0, 0], method };
    return expectMeans(target, { "(x1/1e-8)^2": 1, "(x2/1e8)^2": 1, "(x3 - 1e6)^2": 1 }, 0.05);
  });

  test("warns of a target with no finite mass", async () => {
    expect(codesOf(await runChains({ logPdf: "0", start: 0, method, draws: 500 }))).toContain("chains-disagree");
  });
});

test("these checks reject a law whose scale is 3% off", async () => {
  const wrong = { ...GAMMA, pdf: "x^2 * exp(-1.03*x)" };
  await expect(expectMeans(wrong, GAMMA_MEANS, 0.03)).rejects.toThrow("x/3");
});

describe("random-walk", () => {
  test.each([0.5, 2.4, 10])("steps of %f on a normal are accepted at the exact rate", async (scale) => {
    const options = { logPdf: "-x^2/2", start: 0, method: "random-walk", scale, adapt: false, thin: 5 };
    // Gelman, Roberts and Gilks (1996).
    expect((await runChains(options)).acceptance).toBeCloseTo((2 / Math.PI) * Math.atan(2 / scale), 2);
  });

  test("the burn-in steers the rate to 0.44 in one dimension", async () => {
    const { acceptance } = await runChains({ ...GAMMA, method: "random-walk", scale: 1e-4, chains: 16, draws: 2000 });
    expect(acceptance).toBeCloseTo(0.44, 1);
  });
});

describe("independence", () => {
  const method = "independence";

  test("with a named law", () =>
    expectMeans({ ...GAMMA, method, proposal: exponential({ rate: 0.3 }) }, GAMMA_MEANS, 0.02));

  test("with a law that reaches beyond the domain", () =>
    expectMeans({ ...GAMMA, method, proposal: studentT({ df: 1 }), draws: 20_000 }, GAMMA_MEANS, 0.05));

  test("with a vector law and its density", () => {
    const scale = [
      [1, 0],
      [0, 9],
    ];
    const proposal = multivariateT({ df: 4, location: [1, -2], scale });
    const proposalLogPdf = "-3 * log1p(((x1-1)^2 + (x2+2)^2/9) / 4)";
    return expectMeans({ ...PAIR, method, proposal, proposalLogPdf }, PAIR_MEANS, 0.03);
  });

  test("on the whole numbers", () => {
    const poisson = { logPdf: "x*log(3) - logGamma(x + 1)", domain: [0.5, null], start: 1 };
    const mass = 1 - Math.exp(-3);
    const exact = { x: 3 / mass, "x == 1": (3 * Math.exp(-3)) / mass };
    return expectMeans({ ...poisson, method, proposal: geometric({ p: 0.25 }) }, exact, 0.03);
  });

  test("accepts every draw of the target's own law", async () => {
    expect((await runChains({ logPdf: "-x^2/2", start: 0, method, proposal: normal(), draws: 500 })).acceptance).toBe(
      1,
    );
  });

  test("warns when the proposal's tails are too light", async () => {
    const result = await runChains({ logPdf: "-x^2/2", start: 0, method, proposal: normal({ sd: 0.4 }) });
    expect(codesOf(result)).toContain("few-effective-samples");
  });
});

describe("gibbs", () => {
  const gibbs = (start, ...conditionals) => ({ method: "gibbs", start, conditionals });
  const first = { type: "normal", mean: "1 + 0.8*(x2+2)/3", sd: 0.6 };

  test("normal conditionals, which mix at the exact rate", async () => {
    const second = { type: "normal", mean: "2.4*(x1-1)", sd: 1.8, shift: -2 };
    const { outputs } = await expectMeans(gibbs([0, 0], first, second), PAIR_MEANS, 0.03);
    // Each coordinate is an AR(1) series whose coefficient is the squared correlation.
    expect(outputs.output0.effectiveSampleSize / ((40_000 * (1 - 0.64)) / (1 + 0.64))).toBeCloseTo(1, 0.7);
  });

  test("a slice step among them", () => expectMeans({ ...PAIR, ...gibbs([0, 0], first, "slice") }, PAIR_MEANS, 0.03));

  test("the beta-binomial pair of Casella and George (1992)", () => {
    const options = gibbs(
      [0, 0.5],
      { type: "binomial", n: 16, p: "x2" },
      { type: "beta", alpha: "x1 + 2", beta: "20 - x1" },
    );
    return expectMeans(options, { "x1/16": 1 / 3, x2: 1 / 3, "x1 == 0": 1 / 21, "x2^2": 1 / 7 }, 0.005);
  });

  test("a Poisson count with a gamma mean is negative binomial", () => {
    const options = gibbs([0, 1], { type: "poisson", mean: "x2" }, { type: "gamma", shape: "3 + x1", scale: 0.5 });
    return expectMeans(options, { x1: 3, x2: 3, "x1 == 0": 1 / 8, "(x1 - 3)^2/6": 1 }, 0.03);
  });

  test("a normal with an inverse gamma variance is Student's", () => {
    const options = gibbs(
      [0, 1],
      { type: "normal", sd: "sqrt(x2)" },
      { type: "inverseGamma", shape: 5.5, scale: "5 + x1^2/2" },
    );
    return expectMeans(options, { "x1^2": 1.25, "x1 < 2.228138851986274": 0.975, x2: 1.25 }, 0.02);
  });

  test("uniform conditionals fill a triangle", () => {
    const options = gibbs([0.1, 0.5], { type: "uniform", max: "x2" }, { type: "uniform", min: "x1" });
    return expectMeans(options, { x1: 1 / 3, x2: 2 / 3, "x1*x2": 1 / 4 }, 0.003);
  });
});

describe("modes that lie far apart", () => {
  const pdf = "0.3*exp(-(x + 20)^2/2) + 0.7*exp(-(x - 20)^2/2)";

  test("tempering gives each its weight, from a start in the lesser", async () => {
    const exact = { "x > 0": 0.7, "(abs(x) - 20)^2": 1 };
    await expectMeans({ pdf, start: -20, method: "tempering" }, exact, 0.02);
  });

  test("slice sampling stays put, and R-hat says so", async () => {
    expect(codesOf(await runChains({ pdf, start: [[-20], [20]], draws: 500 }))).toContain("chains-disagree");
  });

  test("temperatures exchange at the exact rate", async () => {
    // In two dimensions a normal's energy is exponential, and the rate is 2 / (1 + the ratio of the temperatures).
    const options = { logPdf: "-(x1^2 + x2^2)/2", start: [0, 0], method: "tempering", temperatures: [1, 3, 12] };
    const { swapAcceptance } = await runChains({ ...options, thin: 4 });
    expect(swapAcceptance).toEqual([expect.closeTo(0.5, 2), expect.closeTo(0.4, 2)]);
  });
});
