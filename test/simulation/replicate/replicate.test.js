import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { createRng, replicate } from "../../../src/index.js";
import { BEHAVE, runScript } from "../../executors/support.js";
import { Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";

const ECHO = new URL("../../executors/modules/echo.js", import.meta.url);

test("replication i draws from substream i, and the estimate is that of the values", async () => {
  const replications = 4100;
  const root = createRng({ seed: 5 });
  const expected = Float64Array.from({ length: replications }, (_, i) => root.substream(i).next());
  const mean = expected.reduce((sum, x) => sum + x) / replications;
  const variance = expected.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (replications - 1);

  const job = { module: BEHAVE, replications, keepValues: true, seed: 5 };
  const result = await replicate(job, { workers: 0 });
  expect(result).toMatchObject({ values: expected, replications, seed: 5, warnings: [] });
  expect(result.value).toBeCloseTo(mean, 13);
  expect(result.stdError).toBeCloseTo(Math.sqrt(variance / replications), 13);
  expect(result.outputs.value.value).toBe(result.value);
  for (const workers of [1, 3]) expect(await replicate(job, { workers })).toStrictEqual(result);
});

test("each field of a record is an output, in whatever order it comes", async () => {
  const parameters = { table: Float64Array.of(7, 7) };
  const module = relative(".", fileURLToPath(ECHO));
  const { value, outputs, warnings } = await replicate({ module, replications: 5001, parameters, seed: 1 });
  expect(Object.keys(outputs)).toEqual(["index", "uniform", "table"]);
  expect(value).toBeCloseTo(2500, 9);
  expect(outputs.table).toMatchObject({ value: 7, stdError: 0 });
  expect(outputs.table).not.toHaveProperty("values");
  expect(warnings).toEqual([{ code: "replications-agree", message: expect.stringMatching(/^table: /) }]);
});

test("the M/M/1 example, on the samplers of a second copy of the library, finds the exact mean wait", async () => {
  const { stdout } = await runScript('import "./examples/mm1.js"');
  const found = (name) => new RegExp(`${name}: (\\S+) ± (\\S+),`).exec(stdout).slice(1).map(Number);
  // With arrivals at 0.8 and service at 1, a customer waits with probability 0.8, and 0.8 / (1 - 0.8) on average.
  for (const [name, exact] of [
    ["wait", 4],
    ["delayed", 0.8],
  ]) {
    const [value, stdError] = found(name);
    expect(Math.abs(value - exact)).toBeLessThan(Z_LIMIT * stdError);
    expect(stdError).toBeLessThan(0.005 * exact);
  }
});

test.each([
  ["nan", "not-finite", "Replication 3 must give a finite number"],
  ["text", "module-failed", 'it returned "1"'],
  ["promise", "module-failed", "it returned a promise"],
  ["record", "module-failed", "Replication 3 returned the fields"],
  ["mutate", "module-failed", "Replication 3 threw"],
])("a simulation that gives %s is reported", async (fault, code, message) => {
  for (const replications of [10, 5000]) {
    await expect(
      replicate({ module: BEHAVE, replications, parameters: { fault, at: 3 } }, { workers: 1 }),
    ).rejects.toThrow(refusal(code, message));
  }
});

test.each([
  [{ module: "absent.js" }, "module-failed", "did not load"],
  [{ module: "data:text/javascript,export default 1" }, "module-failed", "must be a function"],
  [{ module: () => 1 }, "invalid-argument", "module"],
  [{ module: "file://[" }, "invalid-argument", "module"],
  [{ module: undefined }, "invalid-argument", "exactly one of module, worker and simulate, but got none"],
  [{ simulate: () => 1 }, "invalid-argument", "module and simulate"],
  [{ parameters: [1], scenarios: [{}] }, "invalid-argument", "parameters must be an object"],
  [{ scenarios: [{ f() {} }] }, "not-serializable", "scenarios"],
  [{ controlVariate: [{ value: "absent", mean: 0 }] }, "invalid-argument", "controlVariate[0].value must name"],
  [{ controlVariate: [{ value: "value" }] }, "invalid-argument", "controlVariate[0].mean is missing"],
  [{ replications: 1 }, "invalid-argument", "from 2"],
  [{ parameters: { rate: () => 1 } }, "not-serializable", '"rate" is a function'],
  [{ replications: 2 ** 31, keepValues: true }, "limit-exceeded", "keepValues"],
])("bad options are refused: case %#", async (change, code, message) => {
  await expect(replicate({ module: BEHAVE, replications: 10, ...change })).rejects.toThrow(refusal(code, message));
});
