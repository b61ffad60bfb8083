import { expect, test } from "vitest";
import { niederreiter } from "../../src/sequences/niederreiter.js";
import { fixture } from "../support/fixtures.js";
import { boxesHit, column } from "./support.js";

test.each(fixture("niederreiter"))("point $index is GSL's", ({ index, digits }) => {
  const point = niederreiter({ dimension: 12, scramble: false }).points(1, index);
  expect(Array.from(point, (x) => Math.floor(x * 2 ** 31))).toEqual(digits);
});

test("the last coordinate, whose polynomial has degree 13, is stratified by 2^13 points", () => {
  const values = column(niederreiter({ dimension: 1024, seed: 1 }).points(8192), 1024, 1023);
  expect(boxesHit(values, [8192])).toBe(8192);
});
