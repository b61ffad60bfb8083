import { expect, test } from "vitest";
import { ModelTable } from "../../../src/finance/pricing/model-table.js";
import { modelOf, planPaths } from "../../../src/finance/pricing/path-plan.js";
import { price } from "../../../src/index.js";
import { INLINE } from "../../support/prices.js";

const gridModel = () => ({
  type: "local-volatility",
  spot: 100,
  rate: 0.05,
  volatility: {
    times: [0, 1],
    spots: [80, 120],
    values: [
      [0.3, 0.2],
      [0.25, 0.2],
    ],
  },
});

test("models with equal contents are one, however they are written", () => {
  const table = new ModelTable();
  const first = table.intern(gridModel());
  const { type, ...fields } = gridModel();
  expect(table.intern(gridModel())).toBe(first);
  expect(table.intern({ ...fields, dividend: 0, type })).toBe(first);
});

test("models that differ in one node stay apart", () => {
  const table = new ModelTable();
  const other = gridModel();
  other.volatility.values[1][0] += 1e-16;
  expect([gridModel(), other, gridModel()].map((model) => table.intern(model).index)).toEqual([0, 1, 0]);
});

test("a model that holds itself is refused", () => {
  const model = gridModel();
  model.rate = model;
  expect(() => new ModelTable().intern(model)).toThrow(/model\.rate/);
});

test("a model and its paths are built once", () => {
  const { spec } = new ModelTable().intern(gridModel());
  const request = () => ({ dates: [0.5, 1], steps: undefined, continuous: false });
  expect(modelOf(spec)).toBe(modelOf(spec));
  expect(planPaths(spec, request())).toBe(planPaths(spec, request()));
  expect(planPaths(spec, { ...request(), steps: 7 })).not.toBe(planPaths(spec, request()));
});

test("a model that is edited between two jobs is read again", async () => {
  const job = { model: gridModel(), product: { type: "european", right: "call", strike: 100, maturity: 1 } };
  const run = () => price({ ...job, paths: 256, seed: 1 }, INLINE);
  const before = await run();
  job.model.volatility.values[0][1] = 0.6;
  expect((await run()).value).toBeGreaterThan(before.value + 1);
});
