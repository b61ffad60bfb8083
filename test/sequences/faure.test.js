import { expect, test } from "vitest";
import { faure } from "../../src/sequences/faure.js";
import { boxesHit } from "./support.js";

test("the first nine points in base 3 follow from Pascal's matrix", () => {
  // Index a + 3b has the digits (a + kb, b) modulo 3 in coordinate k.
  const ninths = faure({ dimension: 3, scramble: false })
    .points(9)
    .map((x) => Math.round(9 * x));
  expect(ninths.join("")).toBe("000333666147471714285528852");
});

test.each([{ scramble: false }, { seed: 1 }])("5^4 points put one in every box of that volume: %o", (options) => {
  const points = faure({ dimension: 4, ...options }).points(625, 3 * 625);
  for (let code = 0; code < 625; code++) {
    const powers = [...code.toString(5).padStart(4, "0")].map(Number);
    if (powers.reduce((sum, x) => sum + x) !== 4) continue;
    expect(
      boxesHit(
        points,
        powers.map((power) => 5 ** power),
      ),
    ).toBe(625);
  }
});
