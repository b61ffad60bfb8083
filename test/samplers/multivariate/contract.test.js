import { describe, expect, test } from "vitest";
import { distribution, createRng, sample } from "../../../src/index.js";
import { MULTIVARIATE_SAMPLERS } from "../../../src/samplers/multivariate/samplers.js";
import { refusal } from "../../support/refusal.js";
import { allRows, correlations, fromUniforms } from "./support.js";

const MATRIX = correlations(0.9, 0.7, 0.4);
const LAW = { type: "pinv", logPdf: "-x^2" };
const SPECS = [
  { type: "multivariateNormal", mean: [1, 2, 3], covariance: MATRIX },
  { type: "multivariateT", df: 0.2, scale: MATRIX },
  { type: "dirichlet", alpha: [1e-100, 1e-100, 0.5] },
  { type: "dirichlet", alpha: [1e15, 1e-100, 2] },
  { type: "multinomial", n: 1e15, p: [0, 0.25, 1e-300, 0.75, 0] },
  { type: "sphere", dimension: 1 },
  { type: "ball", dimension: 5 },
  { type: "simplex", dimension: 4 },
  { type: "wishart", df: 2.000001, scale: MATRIX },
  { type: "orthogonalMatrix", rows: 3 },
  { type: "randomCorrelation", eigenvalues: [3, 0, 0] },
  { type: "contingencyTable", rowSums: [0, 1e12, 5], columnSums: [1e12 - 1, 0, 6, 0] },
  { type: "gaussianCopula", tau: 0.3, dimension: 3 },
  { type: "gaussianCopula", correlation: -1 },
  { type: "tCopula", df: 0.2, correlation: MATRIX },
  { type: "tCopula", df: 1e6, tau: 0.5 },
  ...[-0.5, 0, 1000].map((theta) => ({ type: "claytonCopula", theta, dimension: 3 })),
  { type: "claytonCopula", tau: -1 },
  ...[1, 1000].map((theta) => ({ type: "gumbelCopula", theta, dimension: 3 })),
  ...[-500, 0, 500].map((theta) => ({ type: "frankCopula", theta })),
  ...[0, 500].map((theta) => ({ type: "frankCopula", theta, dimension: 3 })),
  ...[-1, 1].map((theta) => ({ type: "aliMikhailHaqCopula", theta })),
  ...[0, 0.999999].map((theta) => ({ type: "aliMikhailHaqCopula", theta, dimension: 3 })),
  {
    type: "joint",
    copula: { type: "tCopula", df: 4, tau: 0.5 },
    marginals: [LAW, { type: "pinv", logPdf: "-x^4" }],
  },
];

test("every type has a case", () => {
  expect(new Set(SPECS.map(({ type }) => type))).toEqual(new Set(Object.keys(MULTIVARIATE_SAMPLERS)));
});

describe.each(SPECS)("$type %#", (spec) => {
  const sampler = distribution(spec);
  const draw = (from, size) => from.sample(createRng({ seed: 1 }), size);
  const isInside = (x) => (sampler.isCopula ? x > 0 && x < 1 : Number.isFinite(x));

  test("gives the same finite draws however the calls are split, and after a trip through JSON", () => {
    const whole = draw(sampler, 2500);
    const rng = createRng({ seed: 1 });
    const restored = distribution(JSON.parse(JSON.stringify(sampler)));
    const parts = [undefined, 2, 7, 2490].flatMap((size) => [...restored.sample(rng, size)]);
    expect(parts.every((x, at) => x === whole[at] && isInside(x))).toBe(true);
  });

  test("gives the same draws on workers", async () => {
    const [inline, pooled] = await Promise.all(
      [0, 2].map((workers) => sample({ from: sampler, size: 50, seed: 1 }, { workers })),
    );
    expect(inline.values).toHaveLength(50 * sampler.dimension);
    expect(pooled.values).toEqual(inline.values);
  });

  test.each([2 ** -53, 1 - 2 ** -53])(
    "stays inside its support with a uniform of %d at any place in the stream",
    (end) => {
      for (let place = 0; place < 40; place++) {
        const rng = createRng({ seed: 1 });
        let calls = 0;
        const source = () => (calls++ === place ? end : rng.next());
        expect(sampler.sample(createRng({ source }), 3).every(isInside)).toBe(true);
      }
    },
  );

  if (!sampler.uniformsPerDraw) return;
  test("stays inside its support at the ends of the uniforms", () => {
    const corners = allRows([2 ** -53, 0.5, 1 - 2 ** -53], sampler.uniformsPerDraw);
    expect(fromUniforms(sampler, corners).flat().every(isInside)).toBe(true);
  });
});

test("a sampler does not change with the arrays that it was given or gave", () => {
  const spec = { type: "multivariateNormal", mean: [1], covariance: [[0]] };
  const sampler = distribution(spec);
  spec.mean[0] = spec.covariance[0][0] = sampler.toJSON().mean[0] = 5;
  expect(sampler.toJSON()).toEqual({ type: "multivariateNormal", mean: [1], covariance: [[0]] });
  expect(sampler.sample(createRng({ seed: 1 }))[0]).toBe(1);
});

test("a constant source cannot give an orthogonal matrix", () => {
  const sampler = distribution({ type: "orthogonalMatrix", rows: 3 });
  expect(() => sampler.sample(createRng({ source: () => 0.3 }))).toThrow(refusal("stuck-source"));
});

const PAIR = { type: "frankCopula", theta: 1 };

test.each([
  [{ type: "multivariateNormal", mean: [0], covariance: MATRIX }, "invalid-argument", "a list of 3"],
  [{ type: "multivariateNormal", covariance: [[NaN]] }, "invalid-argument", "covariance"],
  [{ type: "multivariateT", df: 3, scale: correlations(0.9, 0.7, 0.3) }, "invalid-matrix", "repairCorrelation"],
  [{ type: "dirichlet", alpha: [1, 0] }, "invalid-argument", "alpha"],
  [{ type: "multinomial", n: 3, p: [0.5, 0.4] }, "invalid-argument", "sum is 1, but got 0.9"],
  [{ type: "wishart", df: 2, scale: MATRIX }, "invalid-argument", "above 2"],
  [{ type: "orthogonalMatrix", rows: 501 }, "limit-exceeded", "500"],
  [{ type: "randomCorrelation", eigenvalues: [1, 2] }, "invalid-argument", "sum is 2"],
  [{ type: "contingencyTable", rowSums: [1, 2], columnSums: [4] }, "invalid-argument", "sum is 3"],
  [{ type: "gaussianCopula" }, "invalid-argument", "correlation, tau and spearman, but got none"],
  [{ type: "gaussianCopula", correlation: -0.6, dimension: 3 }, "invalid-matrix", "eigenvalue is -0.2"],
  [{ type: "gaussianCopula", tau: -0.4, dimension: 3 }, "invalid-matrix", "sin(π/2 · gaussianCopula.tau)"],
  [{ type: "gaussianCopula", tau: correlations(2, 0, 0) }, "invalid-argument", "tau[0][1]"],
  [{ type: "tCopula", df: 3, correlation: MATRIX, dimension: 2 }, "invalid-argument", "dimension must be 3"],
  [{ type: "claytonCopula", theta: 1, tau: 0.5 }, "invalid-argument", "got theta and tau"],
  [{ type: "claytonCopula", theta: -0.6, dimension: 3 }, "invalid-argument", "from -0.5"],
  [{ type: "gumbelCopula", tau: -0.1 }, "invalid-argument", "from 0 to 0.999"],
  [{ type: "frankCopula", theta: -1, dimension: 3 }, "invalid-argument", "in 3 dimensions"],
  [{ type: "aliMikhailHaqCopula", tau: 0.4 }, "invalid-argument", "0.3333"],
  [{ type: "joint", copula: { type: "sphere", dimension: 1 }, marginals: [LAW] }, "invalid-argument", "a copula"],
  [{ type: "joint", copula: PAIR, marginals: [LAW] }, "invalid-argument", "a list of 2"],
  [{ type: "joint", copula: PAIR, marginals: [LAW, PAIR] }, "invalid-argument", "marginals[1]"],
])("refuses %j", (spec, code, message) => {
  expect(() => distribution(spec)).toThrow(refusal(code, message));
});
