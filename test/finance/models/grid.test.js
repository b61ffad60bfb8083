import { expect, test } from "vitest";
import { rowsOf, scheduleKey, timeGrid } from "../../../src/finance/models/grid.js";

test("schedules that differ have different keys, so that trades never share the wrong rows", () => {
  const schedules = [[], [1], [2], [1, 2], [0, 2], [1, 3], [2, 4], [0.5, 1], [0.5 + 2 ** -53, 1], [1, 2, 3], [1, 2, 4]];
  expect(new Set(schedules.map(scheduleKey)).size).toBe(schedules.length);
  expect(scheduleKey(Int32Array.of(2, 4))).toBe(scheduleKey([2, 4]));
});

test("a grid has each date once, in order, and each date finds its row", () => {
  const dates = [1, 0.25, 0, 1, 0.25];
  const times = timeGrid({ dates, steps: 2 });
  expect(times).toEqual([0.25, 0.625, 1]);
  expect([...rowsOf(dates, times)]).toEqual([3, 1, 0, 3, 1]);
});
