import { expect, it } from "vitest";
import { coneTdr, createRng, perfectSlice, polyhedralTdr, uniformPolytope } from "../../src/index.js";
import { describeConeTables } from "../support/cone-tables.js";
import { uniformScore, Z_LIMIT } from "../support/fit.js";

describeConeTables((cones) => cones > 4096);

/** The score of a million draws, each mapped to a uniform. */
function scoreOf(sampler, toUniform, size = 1e6) {
  const { dimension } = sampler;
  const values = sampler.sample(createRng({ seed: 1 }), size);
  return uniformScore(
    Float64Array.from({ length: size }, (_, i) => toUniform(...values.subarray(i * dimension, (i + 1) * dimension))),
  );
}

it.each([coneTdr, polyhedralTdr])("draws a tilted normal on a box exactly %#", (build) => {
  const sampler = build({
    logPdf: "-x1^2 - x2^2 - 2*x3",
    dimension: 3,
    domain: [
      [null, null],
      [null, null],
      [0, 1],
    ],
  });
  expect(scoreOf(sampler, (x, y) => Math.exp(-x * x - y * y))).toBeLessThan(Z_LIMIT);
  expect(scoreOf(sampler, (x, y, z) => Math.expm1(-2 * z) / Math.expm1(-2))).toBeLessThan(Z_LIMIT);
});

it("sweeps a prism exactly", () => {
  const A = [
    [-1, 0, 0, 0],
    [0, -1, 0, 0],
    [0, 0, -1, 0],
    [1, 1, 1, 0],
    [0, 0, 0, 1],
    [0, 0, 0, -1],
  ];
  const sampler = uniformPolytope({ A, b: [0, 0, 0, 1, 1, 0] });
  expect(scoreOf(sampler, (x, y, z, w) => (Math.floor(10 * w) + (x + y + z) ** 3) / 10)).toBeLessThan(Z_LIMIT);
});

it.each(["multiscale", "mira-moller-roberts"])("shows no bias by %s on the paper's counterexample", (method) => {
  expect(scoreOf(perfectSlice({ pdf: "2 - 2*x", domain: [0, 1], method }), (x) => (1 - x) ** 2)).toBeLessThan(Z_LIMIT);
});
