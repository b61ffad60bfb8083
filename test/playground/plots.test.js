import { expect, test } from "vitest";
import { chooseBins } from "../../playground/ui/bins.js";
import { tickLabel } from "../../playground/ui/format.js";

/** The range of the bins for a distribution, given by its quantile function. */
function rangeOf(quantile) {
  const { lower, width, count } = chooseBins(
    Float64Array.from({ length: 1e4 }, (_, i) => quantile((i + 0.5) / 1e4)),
    100,
  );
  return [lower, lower + count * width];
}

test("bins keep a small far mode, and cut a heavy tail", () => {
  expect(rangeOf((u) => (u < 0.97 ? u : 50 + 30 * u))[1]).toBeGreaterThan(79);
  const [low, high] = rangeOf((u) => Math.tan(Math.PI * (u - 0.5)));
  expect(Math.min(-low, high)).toBeGreaterThan(6);
  expect(Math.max(-low, high)).toBeLessThan(15);
});

test("an event that the pilot never saw has a bin", () => {
  expect(rangeOf(() => 0)).toEqual([-1.5, 1.5]);
});

test.each([
  [1e8 + 2, 1, "100,000,002"],
  [1e8 + 0.5, 0.5, "100,000,000.5"],
  [0.1 + 0.2, 0.1, "0.3"],
  [0.025, 0.025, "0.025"],
  [2.5e6, 5e5, "2.5M"],
  [3e-9, 1e-9, "3e-9"],
  [5e-17, 0.1, "0"],
])("the tick at %d, %d from the next, is %s", (x, step, label) => expect(tickLabel(x, step)).toBe(label));
