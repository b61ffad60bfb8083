import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { runCli } from "../support/cli.js";

const model = { type: "black-scholes", spot: [100, 95], rate: -0.01, volatility: [0.2, 0.3], correlation: 0.6 };
const MODEL_FLAGS = "--spot 100,95 --rate -0.01 --volatility 0.2,0.3 --correlation 0.6".split(" ");
const expected = (paths) => simulate({ model, times: [0.5, 1], paths, seed: 1 }, { workers: 0 });

test("the CSV has a line for each path and time, with simulate's values", async () => {
  const { stdout } = await runCli([
    "simulate",
    ...MODEL_FLAGS,
    ..."--maturity 1 --times 2 --paths 7e4 --seed 1".split(" "),
  ]);
  const { values } = await expected(70_000);
  const lines = stdout.trimEnd().split("\n");
  expect(lines.slice(0, 2)).toEqual(["path,time,spot1,spot2", `0,0.5,${values.slice(0, 2)}`]);
  expect(lines.slice(140_000)).toEqual([`69999,1,${values.slice(-2)}`]);
});

test("a model may be JSON, and the output raw doubles", async () => {
  const { bytes } = await runCli([
    "simulate",
    "--model",
    JSON.stringify(model),
    ..."--times 0.5,1 --seed 1 --format raw".split(" "),
  ]);
  expect(new Float64Array(new Uint8Array(bytes).buffer)).toEqual((await expected(10)).values);
});

test.each([
  ["--times 1 --spot 100 --rate 0", "model.volatility is missing"],
  ["--times 0.5,1 --maturity 1", "--times must be a whole number"],
])("refuses %s", async (line, message) => {
  expect(await runCli(["simulate", ...line.split(" ")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
