import { expect, it } from "vitest";
import { runExample } from "../../support/examples.js";
import { Z_LIMIT } from "../../support/fit.js";

it("the Gibbs localisation has the posterior's moments", async () => {
  const stdout = await runExample("gibbs-localisation", 300);
  for (const [name, exact] of Object.entries({ mean: 1.323483, variance: 0.450947, covariance: -0.418903 })) {
    const [value, stdError] = new RegExp(`^${name}: (\\S+) ± ([\\d.]+)`, "m").exec(stdout).slice(1).map(Number);
    expect(stdError).toBeLessThan(0.03);
    expect(Math.abs(value - exact)).toBeLessThan(Z_LIMIT * stdError);
  }
});

it("the volatility filter follows the exact one", async () => {
  const particles = 200;
  const lines = (await runExample("volatility-filter", particles, 3)).trim().split("\n").slice(1);
  expect(lines).toHaveLength(3);
  for (const line of lines) {
    const [, , filtered, exact] = line.trim().split(/\s+/).map(Number);
    // The posterior's standard deviation is about half its mean.
    expect(Math.abs(filtered / exact - 1)).toBeLessThan((Z_LIMIT * 0.5) / Math.sqrt(particles));
  }
});
