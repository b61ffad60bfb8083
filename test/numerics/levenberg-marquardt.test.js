import { expect, test } from "vitest";
import { levenbergMarquardt } from "../../src/numerics/levenberg-marquardt.js";

function fit(residuals, upper, start) {
  const search = levenbergMarquardt(
    residuals,
    start.map(() => ({ lower: -1e9, upper, scale: 1 })),
    start,
  );
  for (let step = search.next(); ; step = search.next()) if (step.done) return step.value;
}

const rosenbrock = ([x, y]) => [10 * (y - x * x), 1 - x];

test("it follows Rosenbrock's valley to its end, or to a bound", () => {
  expect(fit(rosenbrock, 9, [-1.2, 1])).toMatchObject({
    converged: true,
    point: [expect.closeTo(1, 7), expect.closeTo(1, 7)],
  });
  expect(fit(rosenbrock, 0.5, [-1.2, 0])).toMatchObject({
    converged: true,
    atBound: [0],
    point: [expect.closeTo(0.5, 5), expect.closeTo(0.25, 5)],
  });
});

test("it says so when it has not settled", () => {
  expect(fit(([x, y]) => [1e5 * (y - Math.sin(x)), 1e3 - x], 1e9, [0, 0]).converged).toBe(false);
});
