import { expect, test } from "vitest";
import { parseModel } from "../../../src/finance/models/models.js";
import { createRng, normal } from "../../../src/index.js";
import { withKernel } from "../../../src/kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../../src/kernel/rows.js";

const STEPS = 16;
const standard = normal();

/** The next variance, as Andersen (2008) writes it in section 3.2. */
function nextVariance({ kappa, theta, xi }, v, dt, z) {
  const decay = Math.exp(-kappa * dt);
  const m = theta + (v - theta) * decay;
  const psi = (((xi * xi) / kappa) * (v * decay * (1 - decay) + (theta * (1 - decay) ** 2) / 2)) / (m * m);
  if (psi <= 1.5) {
    const b2 = 2 / psi - 1 + Math.sqrt(2 / psi) * Math.sqrt(2 / psi - 1);
    return (m / (1 + b2)) * (Math.sqrt(b2) + z) ** 2;
  }
  const p = (psi - 1) / (psi + 1);
  return (Math.max(Math.log((1 - p) / standard.cdf(-z)), 0) * m) / (1 - p);
}

function simulated(spec, maturity, normals, count) {
  const scheme = parseModel({ type: "heston", spot: 1, rate: 0, ...spec }).model.scheme({
    dates: [maturity],
    steps: STEPS,
  });
  return withKernel((kernel) => {
    const brownian = allocateRows(kernel, 2 * STEPS);
    normals.forEach((row, i) => kernel.writeAll(rowAt(brownian, i), row));
    const { data } = scheme.simulate(kernel, { count, brownian });
    const rows = (matrix) => Array.from({ length: STEPS + 1 }, (_, row) => kernel.copyOut(rowAt(matrix, row), count));
    return { logs: rows(data.states[0]), variances: rows(data.hidden[0]) };
  });
}

// Between them these take every branch: few and many lanes at zero, short and long steps, and a tiny xi.
test.each([
  [1e-3, 1],
  [0.5, 0.25],
  [1.5, 0.25],
  [1.5, 4],
  [6, 0.05],
])("with xi %f over %f years, each variance is the paper's, whatever its neighbours hold", (xi, maturity) => {
  const spec = { v0: 0.02, kappa: 1.5, theta: 0.04, xi, rho: -0.7 };
  const rng = createRng({ seed: 1 });
  const normals = Array.from({ length: 2 * STEPS }, () => standard.sample(rng, LANES));
  const { logs, variances } = simulated(spec, maturity, normals, LANES);
  let worst = 0;
  for (let step = 0; step < STEPS; step++) {
    variances[step].forEach((v, lane) => {
      const z = spec.rho * normals[2 * step][lane] + Math.sqrt(1 - spec.rho ** 2) * normals[2 * step + 1][lane];
      worst = Math.max(worst, Math.abs(variances[step + 1][lane] - nextVariance(spec, v, maturity / STEPS, z)));
    });
  }
  expect(worst).toBeLessThan(1e-10);
  // Seven lanes are too few for the shortcut that a crowd of lanes at zero takes.
  expect(simulated(spec, maturity, normals, 7).logs.at(-1)).toEqual(logs.at(-1).slice(0, 7));
});
