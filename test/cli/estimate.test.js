import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { readFormulas, readLaws, readPairs, readRanges } from "../../src/cli/notation.js";
import { rounded } from "../../src/cli/table.js";
import { estimate } from "../../src/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { refusal } from "../support/refusal.js";

const LOSSES = readFileSync(new URL("../../examples/losses.json", import.meta.url), "utf8");
const run = (line, options) => runCli(["estimate", ...line.split(" ")], options);

test("flags alone give what estimate returns, on workers", async () => {
  const { stdout } = await run(
    "--inputs x=normal --inputs y=gamma(shape=2,scale=3) --value far=x>=a,larger=max(x,y) --parameters a=3 " +
      "--proposals x=normal(mean=1) --quantiles 0.9 --histogram bins=3,range=[0,9] --trace --seed 7 --workers 2 --format json",
  );
  const job = {
    inputs: { x: { type: "normal" }, y: { type: "gamma", shape: 2, scale: 3 } },
    value: { far: "x >= 3", larger: "max(x, y)" },
    proposals: { x: { type: "normal", mean: 1 } },
    quantiles: [0.9],
    histogram: { bins: 3, range: [0, 9] },
  };
  expect(stdout).toBe(`${JSON.stringify(await estimate({ ...job, trace: true, seed: 7 }, { workers: 0 }), null, 2)}\n`);
});

test("the table has an integral to its tolerance", async () => {
  const { stdout, stderr } = await run(
    "--box x=[0,1],y=[0,2] --value y*sin(pi*x) --sampling sobol --tolerance 1e-5 --seed 1",
  );
  const [value, stdError] = stdout
    .match(/^value +mean +(\S+) +(\S+)$/m)
    .slice(1)
    .map(Number);
  expect(stdError).toBeLessThanOrEqual(1e-5);
  expect(Math.abs(value - 4 / Math.PI)).toBeLessThan(4 * stdError);
  expect(stderr).toMatch(/^Ran [\d,]+ samples in .* Seed 1\.\n$/);
});

test("flags add to a job file that Windows saved, and the CSV has every digit", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "job.json"), `\ufeff${LOSSES.replaceAll("\n", "\r\n")}`, "utf16le");
  await run("job.json --seed 2 --histogram bins=2,range=[-1,9] --out results.csv", { cwd });
  const text = readFileSync(join(cwd, "results.csv"), "utf8");
  const { data } = Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true });

  const job = { ...JSON.parse(LOSSES), seed: 2, histogram: { bins: 2, range: [-1, 9] } };
  const {
    value,
    stdError,
    interval,
    quantiles: [tail],
    histogram,
  } = (await estimate(job, { workers: 0 })).outputs.ceded;
  expect(data.filter(({ output }) => output === "ceded")).toMatchObject([
    { statistic: "mean", value, stdError, lower: interval[0], upper: interval[1], samples: 1e5 },
    { statistic: "quantile", level: 0.995, value: tail.value },
    { statistic: "expectedShortfall", level: 0.995, value: tail.expectedShortfall.value },
    { statistic: "probability", from: null, to: -1, value: 0, stdError: null },
    { from: -1, to: 4, value: histogram.probabilities[0], stdError: histogram.stdErrors[0] },
    { from: 4, to: 9, value: histogram.probabilities[1] },
    { from: 9, to: null, value: histogram.above },
  ]);
});

test("a run goes on from its checkpoint, with the seed that it drew, and reports its warnings", async () => {
  const cwd = scratchFolder();
  const line = "--inputs x=normal --value plain=x,never=x>9 --checkpoint saved";
  const first = await run(line, { cwd });
  const again = await run(line, { cwd });
  expect(again.stdout).toBe(first.stdout);
  expect(again.stdout).toMatch(/^never +mean +0 +0 +few-nonzero-samples$/m);
  expect(again.stderr).toMatch(/^few-nonzero-samples \(never, mean\): .*\n.*going on from the checkpoint/);
});

test.each([
  ["--value x", "", "Give --value with --inputs or --box"],
  ["-", '{"value": "x",}', "Standard input is not valid JSON"],
  ["-", '{"paths": 5}', '"paths" is not a field'],
  ["job.json --out job.json", "", "--out names the job itself"],
])("estimate %s %s is refused", async (line, input, message) => {
  expect(await run(line, { input })).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  [readFormulas, "max(x, y)", "max(x, y)"],
  [readFormulas, "x == y", "x == y"],
  [readFormulas, "x <= 1", "x <= 1"],
  [readFormulas, "tie = x == y, low = x != 1", { tie: "x == y", low: "x != 1" }],
  [readFormulas, '{"a": "x"}', { a: "x" }],
  [readRanges, "x = [-.5, 1e1]", { x: [-0.5, 10] }],
  [
    readLaws,
    "x = normal(), y = pinv(pdf=max(0, 1 - x^2), domain=[-1, 1])",
    { x: { type: "normal" }, y: { type: "pinv", pdf: "max(0, 1 - x^2)", domain: [-1, 1] } },
  ],
  [readLaws, 'x={"type": "normal", "sd": 2}', { x: { type: "normal", sd: 2 } }],
])("%o reads %s", (read, text, value) => {
  expect(read(text, "--flag")).toEqual(value);
});

test.each([
  [readFormulas, "x, y", "for several"],
  [readLaws, "x=normal(0, 1)", "The options of normal in --flag must be written as name=value"],
  [readLaws, "x=normal(sd=1", "a distribution written as"],
  [readPairs, "a=1,a=2", '--flag names "a" twice'],
])("%o refuses %s", (read, text, message) => {
  expect(() => read(text, "--flag")).toThrow(refusal("invalid-argument", message));
});

test("a tiny estimate is rounded to the second digit of its error", () => {
  expect(rounded({ value: 9.865776122e-10, stdError: 8.2e-12 })).toEqual(["9.866e-10", "8.2e-12"]);
});

test("scenarios have rows of their own, with their paired changes", async () => {
  const line = '--inputs x=normal --value x+a --parameters a=0 --scenarios [{},{"a":2}] --samples 100 --seed 1';
  const { data } = Papa.parse((await run(`${line} --format csv`)).stdout, {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  });
  expect(data).toMatchObject([
    { scenario: 1, statistic: "mean" },
    { scenario: 2, statistic: "mean" },
    { scenario: 2, statistic: "change", value: expect.closeTo(2, 12) },
  ]);
  expect((await run(line)).stdout).toMatch(/^2 +value +change +2/m);
});

test("kept values are a list in JSON, and are refused where there is no room for them", async () => {
  const line = "--inputs x=normal --value x --samples 4 --seed 1 --keep-values";
  const { values } = await estimate({
    inputs: { x: { type: "normal" } },
    value: "x",
    samples: 4,
    seed: 1,
    keepValues: true,
  });
  expect(JSON.parse((await run(`${line} --format json`)).stdout).values).toEqual([...values]);
  expect(await run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining("--format json") });
});
