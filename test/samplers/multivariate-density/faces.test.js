import { expect, it } from "vitest";
import { isWatertight, triangulate } from "../../../src/samplers/multivariate-density/faces.js";

/** The corners of a cube: each lies on row j or 3 + j for each coordinate j. */
const cube = Array.from({ length: 8 }, (_, k) => ({ tight: [0, 1, 2].map((j) => j + 3 * ((k >> j) & 1)).sort() }));

it("cuts a cube into six simplices, unless fewer are allowed", () => {
  expect(triangulate(cube, 4, 6)).toHaveLength(6);
  expect(triangulate(cube, 4, 5)).toBeUndefined();
});

it("finds a simplex that is missing or repeated", () => {
  const simplices = triangulate(cube, 4, 6);
  expect(isWatertight(simplices, 6)).toBe(true);
  expect(isWatertight(simplices.slice(1), 6)).toBe(false);
  expect(isWatertight([...simplices, simplices[2]], 6)).toBe(false);
});
