// What the two methods for log-concave densities must both do.
import { describe, expect, it } from "vitest";
import { coneTdr, createRng, normal, polyhedralTdr } from "../../../src/index.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { drawPoints, expectRepeatablePoints } from "../../support/points.js";
import { refusal } from "../../support/refusal.js";

const gauss = normal();
/** The distribution function of the density exp(−x²). */
const bell = (x) => gauss.cdf(Math.SQRT2 * x);
const laplace = (x) => (x < 0 ? Math.exp(x) / 2 : 1 - Math.exp(-x) / 2);
const between = (x, a, b) => (bell(-a) - bell(-x)) / (bell(-a) - bell(-b));
const ROOT_PI = Math.sqrt(Math.PI);
const round = { logPdf: "-x1^2 - x2^2", dimension: 2 };

/** Each target has its volume, and a map from a point to independent uniforms. */
const TARGETS = {
  "a shifted, correlated and ill-scaled normal": [
    { logPdf: "-((x1 - 5000)/1e3)^2 - (1e3*x2 - x1/100)^2 - (x3 - x2 + 7)^2", dimension: 3 },
    ROOT_PI ** 3,
    ([x, y, z]) => [(x - 5000) / 1e3, 1e3 * y - x / 100, z - y + 7].map(bell),
  ],
  "a slanted Laplace density": [
    { pdf: "exp(-abs(x1 + x2 - 1) - abs(x1 - 3*x2))", dimension: 2 },
    1,
    ([x, y]) => [x + y - 1, x - 3 * y].map(laplace),
  ],
  "exponentials, whose mode is a corner": [
    {
      logPdf: "-x1 - 100*x2 + x3",
      dimension: 3,
      domain: [
        [0, null],
        [0, Infinity],
        [null, 0],
      ],
    },
    0.01,
    ([x, y, z]) => [-x, -100 * y, z].map(Math.exp),
  ],
  "a gamma times a Gumbel": [
    {
      pdf: "x1*exp(-x1 - x2 - exp(-x2))",
      dimension: 2,
      domain: [
        [0, null],
        [null, null],
      ],
    },
    1,
    ([x, y]) => [(1 + x) * Math.exp(-x), Math.exp(-Math.exp(-y))],
  ],
  "a normal on a box in its tail": [
    {
      ...round,
      domain: [
        [3, 4],
        [-0.1, 2],
      ],
    },
    Math.PI * (bell(-3) - bell(-4)) * (bell(2) - bell(-0.1)),
    ([x, y]) => [between(x, 3, 4), between(y, -0.1, 2)],
  ],
  "a normal on a thin, slanted strip": [
    {
      ...round,
      domain: {
        A: [
          [0.6, 0.8],
          [-0.6, -0.8],
        ],
        b: [1.001, -1],
      },
    },
    Math.PI * (bell(-1) - bell(-1.001)),
    ([x, y]) => [between(0.6 * x + 0.8 * y, 1, 1.001), bell(0.8 * x - 0.6 * y)],
  ],
  "a normal on a half-plane": [
    { ...round, domain: { A: [[0.6, 0.8]], b: [0.5] } },
    Math.PI * bell(0.5),
    ([x, y]) => [bell(0.6 * x + 0.8 * y) / bell(0.5), bell(0.8 * x - 0.6 * y)],
  ],
  "a Dirichlet density": [
    {
      pdf: "x1^2*(1 - x1 - x2)",
      dimension: 2,
      domain: {
        A: [
          [-1, 0],
          [0, -1],
          [1, 1],
        ],
        b: [0, 0, 1],
      },
    },
    1 / 60,
    ([x, y]) => [x ** 3 * (10 - 15 * x + 6 * x * x), (1 - y / (1 - x)) ** 2],
  ],
  "a constant on a box": [
    {
      pdf: "1",
      dimension: 3,
      domain: [
        [0, 1],
        [0, 2],
        [5, 6],
      ],
    },
    2,
    ([x, y, z]) => [x, y / 2, z - 5],
  ],
  "a paraboloid with no domain given": [
    { pdf: "max(0, 1 - (x1 - 9)^2 - x2^2)", dimension: 2, mode: [9.5, 0.5] },
    Math.PI / 2,
    ([x, y]) => [(1 - (x - 9) ** 2 - y * y) ** 2, 0.5 + Math.atan2(y, x - 9) / (2 * Math.PI)],
  ],
  "a density with no gradient where the search starts": [
    { pdf: "exp(-sqrt(x1^2 + x2^2))", dimension: 2 },
    2 * Math.PI,
    ([x, y]) => [(1 + Math.hypot(x, y)) * Math.exp(-Math.hypot(x, y)), 0.5 + Math.atan2(y, x) / (2 * Math.PI)],
  ],
  "a Gumbel whose far side overflows, times an exponential on an interval": [
    {
      logPdf: "-x1 - (x2 - 13) - exp(13 - x2)",
      dimension: 2,
      domain: [
        [23, 26],
        [null, null],
      ],
    },
    Math.exp(-23) - Math.exp(-26),
    ([x, y]) => [Math.expm1(23 - x) / Math.expm1(-3), Math.exp(-Math.exp(13 - y))],
  ],
  "a flat top with exponential sides": [
    {
      logPdf: "-x1 - max(abs(x2 + 9.4) - 1, 0)",
      dimension: 2,
      domain: [
        [0, null],
        [null, null],
      ],
    },
    4,
    ([x, y]) => [
      Math.exp(-x),
      Math.abs(y + 9.4) < 1 ? (y + 11.4) / 4 : laplace(y + 9.4 - Math.sign(y + 9.4)) / 2 + (y > -9.4) / 2,
    ],
  ],
  "a function with its gradient": [
    { logPdf: ([x, y]) => -x * x - 4 * y * y, gradient: ([x, y]) => [-2 * x, -8 * y], dimension: 2 },
    Math.PI / 2,
    ([x, y]) => [x, 2 * y].map(bell),
  ],
  "a normal in five dimensions": [
    { logPdf: "-x1^2 - (x2 - x1)^2 - (x3 - x2)^2 - (x4 - x3)^2 - (x5 - x4)^2", dimension: 5 },
    ROOT_PI ** 5,
    (x) => x.map((value, i) => bell(value - (x[i - 1] ?? 0))),
  ],
};

describe.each([
  ["coneTdr", coneTdr],
  ["polyhedralTdr", polyhedralTdr],
])("%s", (_, build) => {
  it.each(Object.keys(TARGETS))("draws from %s", (name) => {
    const [options, volume, toUniforms] = TARGETS[name];
    const sampler = build(options);
    const acceptance = volume / sampler.info.hatVolume;
    // Forty planes are few for five dimensions.
    expect(acceptance).toBeGreaterThan(build === polyhedralTdr && options.dimension === 5 ? 0.2 : 0.5);
    expect(Math.abs(sampler.info.acceptance - acceptance)).toBeLessThan(0.02);
    const uniforms = drawPoints(sampler).map(toUniforms);
    expect(uniforms.every((point) => point.every((u) => u >= 0 && u <= 1))).toBe(true);
    for (let j = 0; j < options.dimension; j++) {
      // A cell of one coordinate, then the place in it from the next: uniform only if the two are independent too.
      const pairs = uniforms.map((u) => (Math.floor(10 * u[j]) + u.at(j - 1)) / 10);
      expect(uniformScore(pairs)).toBeLessThan(Z_LIMIT);
    }
  });

  it("finds the mode, and takes a density beyond the range of doubles", () => {
    const { info } = build({ logPdf: "5000 - (x1 - 1e6)^2 - (x2 + 3)^2", dimension: 2 });
    expect(info.mode[0]).toBeCloseTo(1e6, 4);
    expect(info.mode[1]).toBeCloseTo(-3, 4);
    expect(info.logHatVolume + Math.log(info.acceptance)).toBeCloseTo(5000 + Math.log(Math.PI), 1);
  });

  it("finds a mode whose slope is below rounding at the start", () => {
    const { info } = build({ logPdf: "-((x1 - 1e20)/1e18)^2 - x2^2", dimension: 2 });
    expect((1e18 * Math.PI) / info.hatVolume).toBeGreaterThan(0.7);
  });

  it("repeats its draws however they are split, and after JSON", () =>
    expectRepeatablePoints(
      build({
        logPdf: "-x1^2 - a*x2^4",
        parameters: { a: 2 },
        dimension: 2,
        domain: [
          [-1, Infinity],
          [-1, 1],
        ],
      }),
    ));

  it("stops at the first point above the hat", () => {
    const spiked = { logPdf: "-x1^2 - x2^2 + 5*((x1 - 1.1)^2 + (x2 - 1.3)^2 < 1e-4)", dimension: 2 };
    expect(() => build(spiked).sample(createRng({ seed: 1 }), 1e6)).toThrow(
      refusal("invalid-density", "above its hat at (1."),
    );
  });

  it.each([
    [{ logPdf: "log(exp(-(x1 - 2)^2) + exp(-(x1 + 2)^2)) - x2^2" }, "invalid-density", "above its hat"],
    [{ logPdf: "-x1^2" }, "invalid-density", "no finite volume"],
    [{ logPdf: "x1 - x2^2" }, "invalid-density", "no finite volume"],
    [{ logPdf: "log(1 - x1^2 - x2^2)" }, "invalid-density", "not a number"],
    [{ logPdf: "log(x1 - 100) - x1 - x2^2" }, "invalid-density", "Give a mode"],
    [{ logPdf: "-x1^2 - x3^2" }, "invalid-expression", "x3"],
    [{ logPdf: () => 0 }, "invalid-argument", "gradient"],
    [{ pdf: "1" }, "invalid-argument", "exactly one of pdf and logPdf"],
    [
      {
        domain: {
          A: [
            [1, 1],
            [-1, -1],
          ],
          b: [0, -1],
        },
      },
      "invalid-argument",
      "is empty",
    ],
    [{ domain: [[0, 1]] }, "invalid-argument", "2 intervals"],
    [{ mode: [0] }, "invalid-argument", "2 numbers"],
  ])("refuses %j", (options, code, message) =>
    expect(() => build({ ...round, ...options })).toThrow(refusal(code, message)),
  );

  it("cannot save a function", () => {
    const sampler = build(TARGETS["a function with its gradient"][0]);
    expect(() => sampler.toJSON()).toThrow(refusal("not-serializable"));
  });
});

describe("the adaptive hat", () => {
  it("wastes about 1/N of its volume with N planes in two dimensions", () => {
    const wasteWith = (tangents) => polyhedralTdr({ ...round, tangents, acceptance: 1 }).info.hatVolume / Math.PI - 1;
    expect(wasteWith(400)).toBeLessThan(wasteWith(50) / 4);
    expect(wasteWith(400)).toBeGreaterThan(0);
  });

  it("copes with the density that defeats a start from a simplex", () => {
    const { info } = polyhedralTdr({ logPdf: "-x1^2 - 1000*x2^2", dimension: 2 });
    expect(Math.PI / Math.sqrt(1000) / info.hatVolume).toBeGreaterThan(0.94);
  });

  it("is exact for a density that is log-linear on each orthant", () => {
    const { info } = polyhedralTdr({ logPdf: "-abs(x1) - abs(x2) - abs(x3) - abs(x4)", dimension: 4 });
    expect(info.hatVolume).toBeCloseTo(16, 6);
  });
});
