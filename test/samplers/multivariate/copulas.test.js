import { describe, expect, test } from "vitest";
import { createRng, distribution } from "../../../src/index.js";
import { withKernel } from "../../../src/kernel/kernel.js";
import * as mv from "../../../src/samplers/multivariate/index.js";
import { studentCdf } from "../../../src/samplers/multivariate/student-cdf.js";
import { chiSquaredScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { allRows, correlations, drawsOf, invertedDrawsOf, largestGap, sum } from "./support.js";

const SIZE = 50_000;
const product = (values) => values.reduce((total, x) => total * x, 1);
const measure = (sampler, method) =>
  mv.sampleCorrelation({ points: sampler.sample(createRng({ seed: 1 }), SIZE), dimension: sampler.dimension, method });
/** The variance of a rank correlation of n points is at most about 1/n. */
const RANK_LIMIT = Z_LIMIT / Math.sqrt(SIZE);

/** The distribution functions, from Nelsen (2006), table 4.1. */
const CDFS = {
  claytonCopula: (u, t) => Math.max(sum(u.map((x) => x ** -t - 1)) + 1, 0) ** (-1 / t),
  gumbelCopula: (u, t) => Math.exp(-(sum(u.map((x) => (-Math.log(x)) ** t)) ** (1 / t))),
  frankCopula: (u, t) => -Math.log1p(product(u.map((x) => Math.expm1(-t * x))) / Math.expm1(-t) ** (u.length - 1)) / t,
  aliMikhailHaqCopula: (u, t) =>
    t === 1 ? 1 / (sum(u.map((x) => 1 / x - 1)) + 1) : (1 - t) / (product(u.map((x) => (1 - t) / x + t)) - t),
};

/** The fit of the counts in a grid of boxes, whose chances come from the distribution function. */
function gridScore(copula, cdf) {
  const edges = [0, 0.05, 0.3, 0.6, 0.95, 1];
  const cornerMass = (box, corner) => {
    const point = box.map((cell, d) => edges[cell + 1 - corner[d]]);
    return point.includes(0) ? 0 : (-1) ** sum(corner) * cdf(point);
  };
  const boxes = allRows([0, 1, 2, 3, 4], copula.dimension);
  const chances = boxes.map((box) => sum(allRows([0, 1], box.length).map((corner) => cornerMass(box, corner))));
  // Rare boxes are pooled with the likeliest one.
  const likeliest = chances.indexOf(Math.max(...chances));
  const cellOf = (box) => (chances[box] * SIZE < 5 ? likeliest : box);
  const [counts, pooled] = [boxes.map(() => 0), boxes.map(() => 0)];
  chances.forEach((chance, box) => (pooled[cellOf(box)] += chance));
  for (const u of drawsOf(copula, SIZE))
    counts[cellOf(u.reduce((box, x) => 5 * box + edges.findIndex((e) => e > x) - 1, 0))]++;
  const isKept = (_, box) => pooled[box] > 0;
  return chiSquaredScore(counts.filter(isKept), pooled.filter(isKept));
}

describe("Archimedean", () => {
  test.each([
    ["claytonCopula", 2, 3],
    ["claytonCopula", -0.7, 2],
    ["claytonCopula", -0.5, 3],
    ["gumbelCopula", 1, 2],
    ["gumbelCopula", 2.5, 3],
    ["frankCopula", -8, 2],
    ["frankCopula", 5, 2],
    ["frankCopula", 5, 3],
    ["aliMikhailHaqCopula", -1, 2],
    ["aliMikhailHaqCopula", 1, 2],
    ["aliMikhailHaqCopula", 0.6, 3],
  ])("%s with theta %d in %i dimensions fits its distribution function", (type, theta, dimension) => {
    expect(gridScore(mv[type]({ theta, dimension }), (u) => CDFS[type](u, theta))).toBeLessThan(Z_LIMIT);
  });

  test("the test of fit rejects a theta that is 10% off", () => {
    expect(gridScore(mv.claytonCopula({ theta: 2.2 }), (u) => CDFS.claytonCopula(u, 2))).toBeGreaterThan(Z_LIMIT);
  });

  test.each([
    ["claytonCopula", 1000, 3],
    ["claytonCopula", 0, 2],
    ["gumbelCopula", 1000, 2],
    ["frankCopula", -500, 2],
    ["frankCopula", 500, 3],
    ["frankCopula", 0, 3],
    ["aliMikhailHaqCopula", 0.999999, 3],
  ])("%s at its limit, %d, has uniform marginals and its tau", (type, theta, dimension) => {
    const copula = mv[type]({ theta, dimension });
    expect(uniformScore(drawsOf(copula, SIZE).map((u) => u.at(-1)))).toBeLessThan(Z_LIMIT);
    const limit = RANK_LIMIT * Math.sqrt(1 - copula.tau ** 2);
    expect(Math.abs(measure(copula, "kendall")[0].at(-1) - copula.tau)).toBeLessThan(limit);
  });

  // Frank's and Ali, Mikhail and Haq's are from mpmath, by quadrature.
  test.each([
    ["claytonCopula", 2, 0.5],
    ["gumbelCopula", 4, 0.75],
    ["frankCopula", 5, 0.4567009581601169],
    ["frankCopula", 0.01, 0.0011111100000018896],
    ["frankCopula", 0.59, 0.06532869854081647],
    ["frankCopula", 0.61, 0.0675271611942959],
    ["frankCopula", -30, -0.8739774847415348],
    ["aliMikhailHaqCopula", 0.6, 0.1603824390738237],
    ["aliMikhailHaqCopula", 0.001, 0.00022227780001111746],
    ["aliMikhailHaqCopula", -0.5, -0.09945731531565295],
    ["aliMikhailHaqCopula", -0.9, -0.16633129965625115],
  ])("%s with theta %d has tau %d, and the other way round", (type, theta, tau) => {
    expect(mv[type]({ theta }).tau / tau).toBeCloseTo(1, 11);
    expect(mv[type]({ tau }).theta / theta).toBeCloseTo(1, 11);
  });
});

describe("elliptical", () => {
  test("Gaussian uniforms have the correlation (6/π) asin(ρ/2)", () => {
    expect(Math.abs(measure(mv.gaussianCopula({ correlation: 0.9 }))[0][1] - 0.891456)).toBeLessThan(RANK_LIMIT / 4);
  });

  test.each([{ type: "gaussianCopula" }, ...[0.2, 4, 1e6].map((df) => ({ type: "tCopula", df }))])(
    "%o has uniform marginals and the tau that it was given",
    (spec) => {
      const tau = correlations(0.5, -0.3, 0.1);
      const copula = distribution({ ...spec, tau });
      expect(largestGap(measure(copula, "kendall"), tau)).toBeLessThan(RANK_LIMIT);
      for (const draws of [drawsOf, invertedDrawsOf])
        expect(uniformScore(draws(copula, SIZE).map((u) => u[2]))).toBeLessThan(Z_LIMIT);
    },
  );

  // From mpmath's betainc.
  test.each([
    [0.2, -0.03, 0.49408096081204295],
    [0.2, -0.4, 0.4303509899592967],
    [0.2, -3, 0.30141302651756297],
    [0.2, -1e70, 3.759310179212685e-15],
    [1, -1, 0.25],
    [4, -2.5, 0.03338327240599407],
    [4, -10000, 2.9999998000000103e-16],
    [30, -12, 2.790092707599628e-13],
    [1000000.0, -0.7, 0.24196373364327073],
    [1000000.0, -8, 6.22753171660126e-16],
  ])("the bulk t distribution function with df %d at %d is %d", (df, t, expected) => {
    const [lower, upper] = withKernel((kernel) => {
      const values = kernel.copyIn([t, -t]);
      studentCdf(df)(kernel, values, 2);
      return kernel.copyOut(values, 2);
    });
    expect(Math.abs(lower / expected - 1)).toBeLessThan(1e-12);
    expect(upper).toBe(1 - lower);
  });
});

describe("joint", () => {
  const exponential = distribution({ type: "pinv", logPdf: "-x", domain: [0, null] });

  test("two opposed exponentials have the least correlation, 1 − π²/6", () => {
    const subject = mv.joint({ copula: mv.gaussianCopula({ correlation: -1 }), marginals: [exponential, exponential] });
    expect(Math.abs(measure(subject)[0][1] - (1 - Math.PI ** 2 / 6))).toBeLessThan(RANK_LIMIT / 2);
  });

  test.each([drawsOf, invertedDrawsOf])("each coordinate is the quantile of the copula's: %o", (draws) => {
    const copula = mv.gumbelCopula({ tau: 5 / 9 });
    const weibull = distribution({ type: "pinv", pdf: "x^3 * exp(-x^4)", domain: [0, null] });
    const expected = draws(copula, 100).map(([u, v]) => [weibull.quantile(u), exponential.quantile(v)]);
    expect(largestGap(draws(mv.joint({ copula, marginals: [weibull, exponential] }), 100), expected)).toBeLessThan(
      1e-12,
    );
  });
});

test("a Gaussian copula has the Spearman's rho that it was given", () => {
  const spearman = correlations(0.6, -0.5, -0.2);
  const copula = distribution(mv.gaussianCopula({ spearman }).toJSON());
  // Taken as the normals' correlation, 0.6 would give 0.582. The standard error is under 0.0045.
  expect(largestGap(measure(copula, "spearman").flat(), spearman.flat())).toBeLessThan(0.012);
  const [u, v] = mv.gaussianCopula({ spearman: 1 }).sample(createRng({ seed: 1 }));
  expect(u).toBeCloseTo(v, 14);
});
