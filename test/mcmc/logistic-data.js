import { createRng, normal } from "../../src/index.js";

const ROWS = 5000;
const COEFFICIENTS = [-0.5, 1, -0.8, 0.6, -0.4, 0.2, 0, 0.3, -0.1, 0.5];

/** Nine correlated predictors of unequal scales, and a response that follows a logistic regression on them. */
export function logisticData() {
  const rng = createRng({ seed: 1 });
  const common = normal().sample(rng, ROWS);
  const predictors = COEFFICIENTS.slice(1).map((_, j) =>
    normal()
      .sample(rng, ROWS)
      .map((z, i) => (0.5 + j / 4) * (0.8 * z + 0.6 * common[i])),
  );
  const y = common.map((_, i) => {
    const eta = predictors.reduce((sum, x, j) => sum + COEFFICIENTS[j + 1] * x[i], COEFFICIENTS[0]);
    return Number(rng.next() < 1 / (1 + Math.exp(-eta)));
  });
  return { y, ...Object.fromEntries(predictors.map((x, j) => [`x${j + 1}`, x])) };
}
