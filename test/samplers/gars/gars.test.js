import { describe, expect, it } from "vitest";
import {
  cauchy,
  createRng,
  distribution,
  exponential,
  gars,
  normal,
  pareto,
  poisson,
  sample,
  studentT,
} from "../../../src/index.js";
import { fitScore, meanScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { bimodal, EXAMPLE_A, LIGHT_TAILED, LOG_CONVEX } from "../../support/gars-targets.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

const METHODS = ["lines", "envelopes", "ratio-of-uniforms"];
const SIZE = 40_000;
const draw = (sampler, size = SIZE) => sampler.sample(createRng({ seed: 1 }), size);

function expectLaw(sampler, [area, mean, variance], levels) {
  const values = draw(sampler);
  expect(meanScore(values, mean)).toBeLessThan(Z_LIMIT);
  expect(
    meanScore(
      values.map((x) => (x - mean) ** 2),
      variance,
    ),
  ).toBeLessThan(Z_LIMIT);
  expect(
    fitScore(
      values,
      levels.map(([x]) => x),
      levels.map(([, p]) => p),
    ),
  ).toBeLessThan(Z_LIMIT);
  const { hatArea, acceptance, draws, trials } = sampler.info;
  const exact = area / hatArea;
  expect(exact).toBeLessThan(1);
  expect(acceptance).toBeCloseTo(exact, 2);
  expect(Math.abs(draws / trials - exact)).toBeLessThan(Z_LIMIT * Math.sqrt((1 - exact) / trials));
}

/** The score of draws against a density on an interval that holds all its mass, by the midpoint rule. */
function quadratureScore(values, logPdf, from, to, steps = 50_000) {
  const sums = [0];
  for (let i = 0; i < steps; i++) sums.push(sums[i] + Math.exp(logPdf(from + ((to - from) * (i + 0.5)) / steps)));
  const cdf = (x) => {
    const at = (steps * (x - from)) / (to - from);
    const i = Math.floor(at);
    return (sums[i] + (at - i) * (sums[i + 1] - sums[i])) / sums[steps];
  };
  return uniformScore(values.map(cdf));
}

describe.each(METHODS)("%s", (method) => {
  it.each(LIGHT_TAILED)("matches %s", (_, options, moments, levels) => {
    expectLaw(gars({ ...options, method }), moments, levels);
  });

  // A rough hat shows a fault in its lines that a tight one would hide.
  it.each([
    [
      "a potential that turns concave",
      [
        ["log(1 + t^2)", "x^2 - 3"],
        ["t^2/8", "x"],
      ],
      undefined,
      (x) => -Math.log(1 + (x * x - 3) ** 2) - (x * x) / 8,
      -14,
      14,
    ],
    [
      "a potential with two minima",
      [["(t^2 - 1)^2", "x^3 - x"]],
      undefined,
      (x) => -(((x ** 3 - x) ** 2 - 1) ** 2),
      -3,
      3,
    ],
    ["many inflections", [["3*t^2", "sin(x) - 0.3"]], [0, 40], (x) => -3 * (Math.sin(x) - 0.3) ** 2, 0, 40],
    [
      "a convex function that stays below the minimum",
      [["t^2", "exp(x) - 4"]],
      [-2, 1],
      (x) => -((Math.exp(x) - 4) ** 2),
      -2,
      1,
    ],
    [
      "concave potentials away from their roots",
      [
        ["sqrt(abs(t))", "x^2 - 4"],
        ["sqrt(abs(t))", "1 - exp(x)"],
      ],
      [4, 6],
      (x) => -Math.sqrt(x * x - 4) - Math.sqrt(Math.exp(x) - 1),
      4,
      6,
    ],
    [
      "kinks and a jump",
      [
        ["abs(t)", "min(x, 3*x - 1)"],
        ["t", "x > 1.5 ? -1 : 0"],
      ],
      undefined,
      (x) => -Math.abs(Math.min(x, 3 * x - 1)) + (x > 1.5),
      -10,
      30,
    ],
    [
      "a term that falls along the tail",
      [
        ["t", "x"],
        ["-3*log(t)", "x"],
      ],
      [0, null],
      (x) => 3 * Math.log(x) - x,
      0,
      50,
    ],
    [
      "a log-distance far from zero",
      [
        ["8*t^2", "log((x - 1000)^2 + 1) - 2"],
        ["t^2/50", "x - 1001"],
      ],
      undefined,
      (x) => -8 * (Math.log((x - 1000) ** 2 + 1) - 2) ** 2 - (x - 1001) ** 2 / 50,
      960,
      1040,
    ],
    ["a narrow peak", [["t^2/2", "(x - 5)*1e7"]], undefined, (x) => -(((x - 5) * 1e7) ** 2) / 2, 5 - 1e-6, 5 + 1e-6],
    ["a wide peak", [["t^2/2", "x/1e9"]], undefined, (x) => -((x / 1e9) ** 2) / 2, -1e10, 1e10],
    [
      "a density below the range of doubles",
      [
        ["t^2/2", "x - 100"],
        ["t^2/2", "x + 100"],
      ],
      undefined,
      (x) => -x * x,
      -8,
      8,
    ],
    [
      "a saturating function",
      [
        ["4*t^2", "tanh(x) - 0.5"],
        ["logAddExp(t, -t)", "x"],
      ],
      undefined,
      (x) => -4 * (Math.tanh(x) - 0.5) ** 2 - Math.log(Math.cosh(x)),
      -30,
      30,
    ],
    [
      "a formula that overflows far out",
      [
        ["3*t^2/(1 + t^2)", "exp(x) - 2"],
        ["t^2/4", "x"],
      ],
      undefined,
      (x) => -3 + 3 / (1 + (Math.exp(x) - 2) ** 2) - (x * x) / 4,
      -12,
      12,
    ],
    ["a constant", [["t^2", "2"]], [1, 3], () => 0, 1, 3],
  ])("takes %s", (_, pairs, domain, logPdf, from, to) => {
    const terms = pairs.map(([potential, of]) => ({ potential, of }));
    expect(
      quadratureScore(draw(gars({ terms, domain, method, acceptance: 0.3 }), 20_000), logPdf, from, to),
    ).toBeLessThan(Z_LIMIT);
  });

  it("repeats its draws however they are split, and once restored", () => {
    expectRepeatable(gars({ terms: bimodal(1), method, acceptance: 0.7 }));
  });

  it("is exact from the first draw of an adaptive hat", () => {
    const rng = createRng({ seed: 2 });
    const terms = [{ potential: "t^2", of: "4 - x^2" }];
    const squares = Array.from({ length: 150 }, () => gars({ terms, method, adaptive: true }).sample(rng) ** 2);
    expect(meanScore(squares, 3.934105)).toBeLessThan(Z_LIMIT);
  });
});

describe("an adaptive hat", () => {
  it.each(
    ["lines", "envelopes"].flatMap((method) => [
      [method, 0.2, 0.2327113],
      [method, 1, 0.1200646],
      [method, 5, 0.05529847],
    ]),
  )("of %s passes 95% within 1,000 draws of the bimodal target at %d", (method, alpha, area) => {
    const sampler = gars({ terms: bimodal(alpha), method, adaptive: true });
    expect(area / sampler.info.hatArea).toBeLessThan(0.95);
    draw(sampler, 1000);
    expect(area / sampler.info.hatArea).toBeGreaterThan(0.95);
    expect(sampler.info.draws / sampler.info.trials).toBeGreaterThan(0.95);
  });

  it("gives a job the same bits on any number of workers, whatever it has learned", async () => {
    const from = gars({ terms: bimodal(1), adaptive: true });
    const inline = await sample({ from, size: 150_000, seed: 1 }, { workers: 0 });
    draw(from, 100);
    const pooled = await sample({ from, size: 150_000, seed: 1 }, { workers: 2 });
    expect(pooled.values.findIndex((x, i) => x !== inline.values[i])).toBe(-1);
    expect(() => distribution({ ...from.toJSON(), adaptive: true })).toThrow(refusal("invalid-argument", "adaptive"));
  });
});

describe("log-convex tails", () => {
  it.each(LOG_CONVEX)("the ratio of uniforms matches %s", (_, options, moments, levels) => {
    expectLaw(gars({ ...options, method: "ratio-of-uniforms" }), moments, levels);
    expect(() => gars(options)).toThrow(refusal("invalid-density", /tail.*ratio-of-uniforms/));
  });

  it("a kept factor matches Example A", () => {
    const [, , [area, ...moments], levels] = LIGHT_TAILED.at(-1);
    const sampler = gars({ terms: EXAMPLE_A, factor: exponential({ rate: 0.2 }) });
    expectLaw(sampler, [0.2 * area, ...moments], levels);
    expectRepeatable(sampler);
  });

  const cauchyCdf = (x) => 0.5 + Math.atan(x) / Math.PI;
  const heavy = [
    [
      "Cauchy's law",
      { terms: [{ potential: "log(1 + t^2)", of: "x - 7" }], method: "ratio-of-uniforms" },
      (x) => cauchyCdf(x - 7),
    ],
    [
      "Student's t with 2 degrees",
      { terms: [{ potential: "1.5*log(2 + t)", of: "x^2" }], method: "ratio-of-uniforms" },
      (x) => 0.5 + x / (2 * Math.sqrt(2 + x * x)),
    ],
    [
      "Pareto's law",
      { terms: [{ potential: "2.5*log(t)" }], domain: [1, null], method: "ratio-of-uniforms" },
      (x) => 1 - x ** -1.5,
    ],
    // The factor x^−1.5 times 1 − 1/x.
    [
      "a tail heavier than 1/x²",
      { terms: [{ potential: "-log(t)", of: "1 - 1/x" }], factor: pareto({ shape: 0.5 }) },
      (x) => 1 - 1.5 * x ** -0.5 + 0.5 * x ** -1.5,
    ],
    // The factor 1/(1 + x²) times exp(atan x).
    [
      "a skewed Cauchy law",
      { terms: [{ potential: "-t", of: "atan(x)" }], factor: cauchy() },
      (x) => Math.expm1(Math.PI * cauchyCdf(x)) / Math.expm1(Math.PI),
    ],
  ];
  it.each(
    heavy.flatMap((row) => [
      [...row, false],
      [...row, true],
    ]),
  )("draws %s out to its far tail (%#)", (_, options, cdf, adaptive) => {
    const levels = draw(gars({ ...options, adaptive }), 100_000).map(cdf);
    const edges = [1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999];
    expect(fitScore(levels, edges, edges)).toBeLessThan(Z_LIMIT);
    expect(uniformScore(levels)).toBeLessThan(Z_LIMIT);
  });

  it("keeps its accuracy far out in a factor's tail", () => {
    const values = draw(gars({ terms: [{ potential: "t^2/2", of: "x - 30" }], factor: normal() }), 20_000);
    expect(quadratureScore(values, (x) => -((x - 15) ** 2), 8, 22)).toBeLessThan(Z_LIMIT);
    const outlier = draw(
      gars({ terms: [{ potential: "2*log(3 + t^2)", of: "x - 20" }], factor: studentT({ df: 3 }) }),
      20_000,
    );
    expect(quadratureScore(outlier, (x) => -2 * Math.log((3 + x * x) * (3 + (x - 20) ** 2)), -490, 510)).toBeLessThan(
      Z_LIMIT,
    );
  });
});

describe("the search", () => {
  it("finds the roots and the kink of the bimodal target", () => {
    const { points } = gars({ terms: bimodal(1), adaptive: true }).info;
    for (const x of [-Math.log(10), -Math.sqrt(5), 0, Math.sqrt(5), Math.log(10)]) {
      expect(Math.min(...points.map((point) => Math.abs(point - x)))).toBeLessThan(1e-14);
    }
  });

  const bump = (x) => Math.exp(-4 * (x - 8) ** 2);
  it.each([
    ["-30*exp(-100*(x^2 - 53)^2)", (x) => -30 * Math.exp(-100 * (x * x - 53) ** 2)],
    ["1/(1 + exp(200*(x - 1))) - 33*exp(-4*(x - 8)^2)", (x) => 1 / (1 + Math.exp(200 * (x - 1))) - 33 * bump(x)],
    ["tanh(200*(x - 1)) - 33*exp(-4*(x - 8)^2)", (x) => Math.tanh(200 * (x - 1)) - 33 * bump(x)],
    ["2*tanh(tan(x))", (x) => 2 * Math.tanh(Math.tan(x))],
    ["2*atan((x^2 - 2)^-1)", (x) => 2 * Math.atan(1 / (x * x - 2))],
    ["atan2(x - 1, -1)", (x) => Math.atan2(x - 1, -1)],
  ])("finds the shape of %s without a hint", (of, value) => {
    const values = draw(gars({ terms: [{ potential: "t^2/2" }, { potential: "t", of }], domain: [-10, 10] }));
    expect(quadratureScore(values, (x) => (-x * x) / 2 - value(x), -10, 10, 200_000)).toBeLessThan(Z_LIMIT);
  });

  it("draws a peak that is a billion of its widths from zero", () => {
    const values = draw(gars({ terms: [{ potential: "t^2/2", of: "(x - 1e6)/1e-3" }] }));
    const scores = values.map((x) => (x - 1e6) / 1e-3);
    expect(quadratureScore(scores, (z) => (-z * z) / 2, -8, 8)).toBeLessThan(Z_LIMIT);
  });

  it("takes rough hints, and with them finds a dip that it would miss", () => {
    // The exponent touches zero at √50 without changing its sign.
    const of = "x^2/200 - 9*exp(-1e6*(x + 50/x - 2*sqrt(50)))";
    const values = draw(gars({ terms: [{ potential: "t", of, inflections: [7.07] }], domain: [1, 50] }));
    const logPdf = (x) => 9 * Math.exp((-1e6 * (x - Math.sqrt(50)) ** 2) / x) - (x * x) / 200;
    expect(quadratureScore(values, logPdf, 1, 50, 500_000)).toBeLessThan(Z_LIMIT);
    const hinted = gars({ terms: [{ potential: "t^2", of: "4 - x^2", minimum: 0.01, roots: [-2.1, 1.9] }] });
    expectLaw(hinted, [0.8974381, 0, 3.934105], [[0, 0.5]]);
  });
});

it.each([
  [{ terms: [] }, "invalid-argument", "gars.terms"],
  [{ terms: [{ potentail: "t" }] }, "unknown-field", '"potential"'],
  [{ terms: [{ potential: "x^2" }] }, "invalid-expression", "gars.terms[0].potential"],
  [{ terms: [{ potential: "t^2", of: "log(x)" }] }, "invalid-density", "gars.terms[0].of is not a number"],
  [{ terms: [{ potential: "t - log(t)" }] }, "invalid-density", "gars.terms[0].potential is not a number"],
  [{ terms: [{ potential: "t^2", of: "floor(x)" }] }, "unsupported", "floor"],
  [{ terms: [{ potential: "t^2", of: "sin(x)" }] }, "limit-exceeded", "inflections"],
  [{ terms: [{ potential: "t" }] }, "invalid-density", "left tail"],
  [{ terms: [{ potential: "-t^2" }] }, "invalid-density", "tail"],
  [{ terms: [{ potential: "t^2", of: "tanh(x)" }], method: "ratio-of-uniforms" }, "invalid-density", "heavier than"],
  [
    { terms: [{ potential: "1.5*log(t)" }], domain: [1, null], method: "ratio-of-uniforms" },
    "invalid-density",
    "heavier than",
  ],
  [{ terms: [{ potential: "log(t)" }], domain: [0, 1] }, "invalid-density", "pole"],
  [{ terms: [{ potential: "t^2/2", of: "x - 100" }], factor: normal() }, "invalid-density", "too small for doubles"],
  [{ terms: [{ potential: "t^2" }], factor: poisson({ mean: 2 }) }, "invalid-argument", "continuous"],
  [{ terms: [{ potential: "t^2" }], factor: normal(), method: "lines" }, "invalid-argument", "gars.method"],
  [{ terms: [{ potential: "t^2" }], factor: exponential(), domain: [-2, -1] }, "invalid-argument", "support"],
])("refuses %j", (options, code, message) => {
  expect(() => gars(options)).toThrow(refusal(code, message));
});
