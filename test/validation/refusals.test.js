import { expect, test } from "vitest";
import { estimate, normal, price } from "../../src/index.js";
import { listOf, real, shaped } from "../../src/validation/fields.js";
import { parseValue } from "../../src/validation/parse.js";
import { refusal } from "../support/refusal.js";

const model = { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 };
const named = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, value]));

test("an inherited option that is no field is refused like any other", () => {
  expect(() => normal(Object.create({ sigma: 2 }))).toThrow(refusal("unknown-field", '"sigma" is not a field'));
});

test.each([
  [{ inputs: { c: 5 } }, "inputs.c must be a sampler"],
  [{ inputs: named(10_001, { type: "normal" }) }, "from 1 to 10000, but got 10001."],
  [{ inputs: { "a b": normal() } }, 'but got "a b".'],
  [{ parameters: { a: 1, b: "2" } }, 'parameters.b must be a finite number, but got "2".'],
  [{ quantiles: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 7] }, "quantiles[6] must be a number above 0 and below 1, but got 7."],
  [{ quantiles: Float64Array.of(0.5, 2) }, "quantiles[1] must be"],
  [{ quantiles: Array(21).fill(0.5) }, "quantiles.length must be from 1 to 20, but got 21."],
])("a refusal names the entry at fault: %#", async (job, message) => {
  await expect(estimate({ inputs: { x: normal() }, value: "1", ...job })).rejects.toThrow(
    refusal("invalid-argument", message),
  );
});

test.each([
  [{ times: [1], values: [[1, -2]] }, "grid.values[0][1] must be a number of at least 0, but got -2."],
  [{ times: [1] }, "grid.values is missing"],
  [{ times: [1], value: [] }, "grid.value must be left out"],
  [{ times: [1, 2], values: [[1]] }, "grid.values.length must be 2, but got 1."],
])("and the part of an object: %j", (value, message) => {
  const parts = { times: listOf(real(), 9), values: listOf(listOf(real({ min: 0 }), 9), 9) };
  const grid = shaped("a grid", parts, ({ times, values }) =>
    times.length === values.length
      ? undefined
      : { path: ".values.length", value: values.length, expected: `${times.length}` },
  );
  expect(() => parseValue(grid, value, "grid")).toThrow(refusal("invalid-argument", message));
});

test.each(["S63", "S1", "high"])("%s in a payoff on several assets asks which", async (name) => {
  const job = {
    model: { ...model, spot: [100, 50, 20], correlation: 0 },
    product: { type: "expression", payoff: `max(${name} - S_2, 0)`, maturity: 1, fixings: 63 },
  };
  await expect(price(job)).rejects.toThrow(refusal("invalid-expression", `${name}_1 to ${name}_3`));
});
