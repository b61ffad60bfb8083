import { expect, test } from "vitest";
import { estimate, gaussianCopula, normal } from "../../../src/index.js";
import { expectNear, INLINE, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const x = normal();
const run = (job) => estimate({ seed: 1, ...job }, INLINE);

test("a tolerance on the mean does not stop the run before a quantile's tail is seen", async () => {
  const { quantiles } = await run({ inputs: { x }, value: "x", quantiles: [0.999], tolerance: 0.1, samples: 1e6 });
  expectNear(quantiles[0], 3.0902, { maxError: 0.1 });
  expect(quantiles[0].warnings).toEqual([]);
});

test("a variance that underflows is not a bare zero error", async () => {
  const result = await run({ inputs: { x }, proposals: { x: normal({ mean: 30 }) }, value: "x > 30" });
  expect(warningCodes(result)).toEqual(["replications-agree"]);
});

test("self-normalised weights that are far from a mean of 1 give a warning", async () => {
  const inputs = { x: { type: "beta", alpha: 0.1, beta: 0.1 } };
  const job = { inputs, proposals: { x: { type: "uniform" } }, value: "x", selfNormalized: true, samples: 4096 };
  for (let seed = 0; seed < 20; seed++) expect(warningCodes(await run({ ...job, seed }))).toEqual(["dominant-sample"]);
});

test.each([
  [{ box: { x: [0, 1], y: [0, Infinity] } }, "box.y"],
  [{ inputs: { x, y: x, z: x }, copula: gaussianCopula({ correlation: 0.5 }) }, "copula.dimension"],
])("a refusal names the part at fault: %#", async (job, field) => {
  await expect(run({ ...job, value: "x" })).rejects.toThrow(refusal("invalid-argument", field));
});
