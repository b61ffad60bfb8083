import { expect, test } from "vitest";
import { runExample } from "../support/examples.js";
import { expectEstimate } from "./support.js";

test.each([
  [5, 24 + Math.SQRT2],
  [6, 36],
])("annealing finds the shortest tour of a grid of side %i", async (side, exact) => {
  const [, found, stated] = /^annealed: (\S+), exactly (\S+)/m.exec(await runExample("annealing", side));
  expect([found, stated]).toEqual([exact.toFixed(4), exact.toFixed(4)]);
});

test("the Ising model has Onsager's energy and Yang's magnetisation", async () => {
  const stdout = await runExample("ising", 16, 3000);
  // The energies are slopes of the free energy, by mpmath.
  const exact = { "energy at 2": -1.745565, "magnetisation at 2": 0.911319, "energy at 3.5": -0.660122 };
  for (const [name, answer] of Object.entries(exact)) {
    const line = new RegExp(`^${name}: (\\S+) ± (\\S+), exactly (\\S+)`, "m");
    const [value, stdError, stated] = line.exec(stdout).slice(1).map(Number);
    expectEstimate({ value, stdError }, answer, 0.004, name);
    expect(stated).toBeCloseTo(answer, 4);
  }
});
