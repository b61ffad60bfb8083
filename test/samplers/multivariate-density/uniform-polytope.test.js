import { describe, expect, it } from "vitest";
import { createRng, uniformPolytope } from "../../../src/index.js";
import { chiSquaredScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { drawPoints, expectMean, expectRepeatablePoints } from "../../support/points.js";
import { refusal } from "../../support/refusal.js";

const range = (n) => Array.from({ length: n }, (_, i) => i);
const axes = (n, sign) => range(n).map((i) => range(n).map((j) => (i === j ? sign : 0)));
const sum = (x) => x.reduce((a, b) => a + b, 0);
const factorial = (n) => (n ? n * factorial(n - 1) : 1);
const corners = (n) => range(2 ** n).map((k) => range(n).map((j) => (k >> j) & 1));
const cube = (n) => ({ A: [...axes(n, 1), ...axes(n, -1)], b: range(2 * n).map((i) => Number(i < n)) });
const simplex = (n) => ({ A: [range(n).map(() => 1), ...axes(n, -1)], b: range(n + 1).map((i) => Number(i === 0)) });
const withRow = ({ A, b }, row, bound) => ({ A: [...A, row], b: [...b, bound] });
/** The distribution function of a sum of n uniforms. */
const irwinHall = (n, x) =>
  sum(range(Math.floor(x) + 1).map((k) => ((-1) ** k * (x - k) ** n) / (factorial(k) * factorial(n - k))));

describe.each(["sweep-plane", "triangulation"])("uniformPolytope by %s", (method) => {
  const build = (options) => uniformPolytope({ ...options, method });

  it.each([1, 2, 3, 4, 5, 6])("fills the cube of dimension %i", (n) => {
    const sampler = build(cube(n));
    expect(sampler.info.volume).toBeCloseTo(1, 11);
    expect([sampler.info.vertices.length, sampler.info.facets]).toEqual([2 ** n, 2 * n]);
    const points = drawPoints(sampler, n > 4 ? 3000 : 10_000);
    for (const j of range(n))
      expect(
        uniformScore(
          points.map((x) => x[j]),
          20,
        ),
      ).toBeLessThan(Z_LIMIT);
    const counts = corners(n).map(() => 0);
    for (const x of points) counts[sum(x.map((value, j) => (value > 0.5) << j))]++;
    expect(
      chiSquaredScore(
        counts,
        counts.map(() => 2 ** -n),
      ),
    ).toBeLessThan(Z_LIMIT);
  });

  it.each([2, 3, 5, 6])("gives Beta(1, n) coordinates in the simplex of dimension %i", (n) => {
    const sampler = build(simplex(n));
    expect(sampler.info.volume * factorial(n)).toBeCloseTo(1, 11);
    const points = drawPoints(sampler, 5000);
    for (const j of range(n))
      expect(
        uniformScore(
          points.map((x) => (1 - x[j]) ** n),
          20,
        ),
      ).toBeLessThan(Z_LIMIT);
  });

  it.each([
    [3, 1.3],
    [4, 2.5],
    [5, 2.2],
  ])("follows the Irwin–Hall law in a cube of dimension %i cut at %f", (n, bound) => {
    const sampler = build(
      withRow(
        cube(n),
        range(n).map(() => 1),
        bound,
      ),
    );
    const volume = irwinHall(n, bound);
    expect(sampler.info.volume).toBeCloseTo(volume, 11);
    const levels = drawPoints(sampler, 4000).map((x) => irwinHall(n, sum(x)) / volume);
    expect(Math.max(...levels)).toBeLessThan(1);
    expect(uniformScore(levels, 20)).toBeLessThan(Z_LIMIT);
  });

  it("takes the hull of points, some of them inside, on an edge or repeated", () => {
    const sampler = build({ vertices: [[0.5, 0.5, 0.5], [0.5, 0, 0], [0.5, 0.5, 1], ...corners(3), [1, 1, 1]] });
    expect([sampler.info.vertices.length, sampler.info.facets]).toEqual([8, 6]);
    expect(sampler.info.volume).toBeCloseTo(1, 12);
    expectMean(drawPoints(sampler), ([x, y, z]) => x * y * z, 1 / 8);
  });

  it("measures a polygon of 1,000 sides", () => {
    const angle = (2 * Math.PI) / 1000;
    const sampler = build({ vertices: range(1000).map((k) => [Math.cos(k * angle), Math.sin(k * angle)]) });
    expect(sampler.info.volume).toBeCloseTo(500 * Math.sin(angle), 10);
  });

  it("ignores rows that are repeated, zero, or only touch a vertex", () => {
    const { A, b } = cube(3);
    const { info } = build({ A: [[1, 1, 1], ...A, [0.1, 0, 0], [0, 0, 0]], b: [3, ...b, 0.1, 1] });
    expect([info.vertices.length, info.facets]).toEqual([8, 6]);
  });

  it("copes with a far, thin and slanted body, and with a tiny facet", () => {
    const A = [
      [1, -1, 0],
      [-1, 1, 0],
      [1, 0, 0],
      [-1, 0, 0],
      [0, 0, 1],
      [0, 0, -1],
    ];
    const sampler = build({ A, b: [2 ** -20, 0, 1100, -1000, 1e12, 0] });
    expect(sampler.info.volume / (2 ** -20 * 1e14)).toBeCloseTo(1, 5);
    expect(uniformScore(drawPoints(sampler).map(([x, y]) => (x - y) * 2 ** 20))).toBeLessThan(Z_LIMIT);
    expect(build(withRow(cube(3), [1, 2, 3], 6 - 1e-9)).info.volume).toBeCloseTo(1, 12);
  });

  it("repeats its draws however they are split, and after JSON", () => expectRepeatablePoints(build(cube(3))));

  it.each([2 ** -53, 1 - 2 ** -53])("stays inside when a uniform is %f", (extreme) => {
    const sampler = build(simplex(4));
    for (const position of range(8)) {
      const rng = createRng({ seed: position });
      let calls = 0;
      const x = sampler.sample(createRng({ source: () => (calls++ === position ? extreme : rng.next()) }));
      expect(Math.min(...x, 1 - sum(x))).toBeGreaterThan(-1e-15);
    }
  });

  it.each([
    [withRow(cube(2), [1, 1], -1), "invalid-argument", "is empty"],
    [withRow(cube(2), [0, 0], -1), "invalid-argument", "is empty"],
    [
      {
        A: [
          [1, 0],
          [-1, 0],
        ],
        b: [0, -1],
      },
      "invalid-argument",
      "is empty",
    ],
    [{ A: axes(2, -1), b: [0, 0] }, "invalid-argument", "is unbounded"],
    [
      {
        A: [
          [1, 0],
          [-1, 0],
        ],
        b: [1, 1],
      },
      "invalid-argument",
      "unbounded in the direction [0, 1]",
    ],
    [withRow(cube(3), [1, 0, 0], 0), "invalid-argument", "has no volume"],
    [
      {
        vertices: [
          [0, 0],
          [1, 1],
          [2, 2],
        ],
      },
      "invalid-argument",
      "has no volume",
    ],
    [{ A: [[1, 0], [1]], b: [1, 1] }, "invalid-argument", "A[1]"],
    [{ A: [[1, 0]], b: [1, 1] }, "invalid-argument", "one for each row"],
    [{ ...cube(2), vertices: corners(2) }, "invalid-argument", "either"],
    [cube(7), "limit-exceeded", "at most 6"],
  ])("refuses bad input %#", (options, code, message) => expect(() => build(options)).toThrow(refusal(code, message)));
});

describe("a polytope that is not simple", () => {
  const octahedron = { vertices: [...axes(3, 1), ...axes(3, -1)] };
  const crossPolytope = { A: corners(5).map((x) => x.map((bit) => 2 * bit - 1)), b: corners(5).map(() => 1) };

  it("is named as such by the sweep", () => {
    expect(() => uniformPolytope(octahedron)).toThrow(refusal("invalid-argument", "not simple: 4 facets meet"));
    expect(() => uniformPolytope(crossPolytope)).toThrow(refusal("invalid-argument", "not simple: 16 facets meet"));
  });

  it.each([
    [octahedron, 3],
    [crossPolytope, 5],
  ])("is triangulated %#", (options, n) => {
    const sampler = uniformPolytope({ ...options, method: "triangulation" });
    expect(sampler.info.volume).toBeCloseTo(2 ** n / factorial(n), 12);
    expect(uniformScore(drawPoints(sampler).map((x) => sum(x.map(Math.abs)) ** n))).toBeLessThan(Z_LIMIT);
  });
});

it.each([3, 4, 5, 6])("gets the same volume both ways for random planes in dimension %i", (n) => {
  const rng = createRng({ seed: n });
  const A = [...cube(n).A, ...range(8).map(() => range(n).map(() => 4 * rng.next() - 2))];
  const options = { A, b: A.map(() => 1) };
  const [swept, cut] = ["sweep-plane", "triangulation"].map((method) => uniformPolytope({ ...options, method }));
  expect(swept.info.volume / cut.info.volume).toBeCloseTo(1, 9);
  const worst = Math.max(...drawPoints(swept, 100).flatMap((x) => A.map((row) => sum(row.map((a, j) => a * x[j])))));
  expect(worst).toBeLessThan(1);
});

it.each([8, 10, 11, 12, 17])("measures a slanted cube whose vertices have %i digits", (digits) => {
  const rng = createRng({ seed: digits });
  for (const n of [3, 4, 4, 4, 5]) {
    // A product of two triangular matrices with ones on their diagonals keeps the volume.
    const shear = () => range(n).map((i) => range(n).map((j) => (j < i ? 2 * rng.next() - 1 : Number(i === j))));
    const apply = (matrix, x) => matrix.map((row) => sum(row.map((a, j) => a * x[j]))).reverse();
    const [first, second] = [shear(), shear()];
    const vertices = corners(n).map((x) =>
      apply(second, apply(first, x)).map((y) => Number((y + 3).toPrecision(digits))),
    );
    expect(uniformPolytope({ vertices, method: "triangulation" }).info.volume).toBeCloseTo(1, 5);
    if (digits === 17) expect(uniformPolytope({ vertices }).info.volume).toBeCloseTo(1, 10);
  }
});

it("refuses more than 5,000 vertices", () => {
  const rng = createRng({ seed: 1 });
  const A = range(300).map(() => {
    const row = range(6).map(() => rng.next() - 0.5);
    return row.map((entry) => entry / Math.hypot(...row));
  });
  expect(() => uniformPolytope({ A, b: A.map(() => 1) })).toThrow("more than 5000 vertices");
});
