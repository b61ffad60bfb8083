import { expect, test } from "vitest";
import { MODELS } from "../../../src/finance/models/models.js";
import { simulate, simulateChunks } from "../../../src/index.js";
import { expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";
import { meanOf, simulated } from "./support.js";

const BATES = { type: "bates", ...MODELS.bates.example };

test("paths have the moments of Dagpunar's (2007) exercise", async () => {
  const { at, shape, variables } = await simulated({ ...MARKET, rate: 0.1, volatility: 0.3 }, [0, 0.25, 0.5]);
  expect([shape, variables]).toEqual([
    [1 << 15, 3, 2],
    ["spot", "discount"],
  ]);
  expectNear(meanOf(at(2)), 105.12711);
  expectNear(meanOf(at(2).map((x) => (x - 105.12711) ** 2)), 22.55408 ** 2, { maxError: 6 });
  expectNear(meanOf(at(2).map((x) => Math.max(110 - x, 0))), 11.728001);
});

test("values run by path, then time, then variable", async () => {
  const model = { ...MARKET, spot: [1, 10], rate: Math.LN2, volatility: 0, correlation: 0 };
  const { values, variables, times, seed } = await simulate({ model, times: [0, 1, 2], paths: 2, seed: 5 });
  expect([...values].map((x) => +x.toFixed(10))).toEqual([1, 10, 2, 20, 4, 40, 1, 10, 2, 20, 4, 40]);
  expect([variables, times, seed]).toEqual([["spot1", "spot2"], [0, 1, 2], 5]);
});

test.each(["pseudo", "sobol", "latin-hypercube"])(
  "%s paths are the same inline, on workers and in chunks",
  async (sampling) => {
    const options = { model: BATES, times: [0.5, 1], paths: 9001, seed: 1, sampling, variables: "all" };
    const { values, variables, warnings } = await simulate(options, INLINE);
    expect([variables, warningCodes({ warnings })]).toEqual([["spot", "variance", "discount"], ["time-step-bias"]]);
    const bytes = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
    expect(bytes((await simulate(options, { workers: 2 })).values).equals(bytes(values))).toBe(true);
    const chunks = [];
    for await (const chunk of simulateChunks(options, INLINE)) chunks.push(bytes(chunk));
    expect(chunks.length).toBeGreaterThan(2);
    expect(Buffer.concat(chunks).equals(bytes(values))).toBe(true);
  },
);

test.each(["antithetic", "moment-matched", "stratified", "sobol", "halton", "latin-hypercube"])(
  "%s paths are one design, whose mean is far better than chance",
  async (sampling) => {
    const paths = 3 << 16;
    const logs = (await simulated({ ...MARKET, spot: 1, rate: 0.02 }, [1], { sampling, paths })).at(0).map(Math.log);
    expect(Math.abs(meanOf(logs).value)).toBeLessThan(0.03 * (0.2 / Math.sqrt(paths)));
  },
);

test("no paths are an empty array", async () => {
  expect((await simulate({ model: MARKET, times: [1], paths: 0 })).values).toHaveLength(0);
});

test.each([
  [{ times: [1, 0.5] }, "invalid-argument", "rising"],
  [{ paths: 3, sampling: "antithetic" }, "invalid-argument", "a multiple of 2"],
  [{ sampling: "moment-matched" }, "invalid-argument", "a multiple of 256"],
  [{ paths: 1e9, times: [1, 2] }, "limit-exceeded", "paths"],
  [{ model: BATES, steps: 20_000 }, "limit-exceeded", "random numbers"],
  [
    { model: { type: "libor-market", ...MODELS["libor-market"].example }, times: [7] },
    "invalid-argument",
    "Add forwards",
  ],
])("refuses %j", (changes, code, message) =>
  expect(simulate({ model: MARKET, times: [1], paths: 10, ...changes })).rejects.toThrow(refusal(code, message)),
);
