import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { calibrate } from "../../src/index.js";
import { runCli } from "../support/cli.js";
import { fixture } from "../support/fixtures.js";

const { model, quotes } = fixture("heston-quotes");
const MARKET = ["--model", "heston", "--spot", 100, "--rate", 0.03, "--dividend", 0.01];
const run = (input, ...flags) => runCli(["calibrate", "-", ...flags], { input });

test("a table of prices gives the model that made them, from no starting values", async () => {
  const rows = quotes.map(({ product: { right, strike, maturity }, price }) =>
    [right[0], strike, maturity, price].join(";"),
  );
  const input = ["Call/Put;Strike;Expiry;Mid", ...rows].join("\n").replaceAll(".", ",");
  const { status, stdout } = await run(input, ...MARKET, "--format", "csv");
  const fitted = Object.fromEntries(stdout.split("\n").map((line) => line.split(",")));
  for (const name of ["v0", "kappa", "theta", "xi", "rho"])
    expect(Number(fitted[name]), name).toBeCloseTo(model[name], 5);
  expect(status).toBe(0);
});

test("flags add to a job file, and JSON is what calibrate returns", async () => {
  const { stdout } = await run(JSON.stringify({ model, quotes }), "--xi", 0.3, "--fit", "xi", "--format", "json");
  expect(JSON.parse(stdout)).toEqual(await calibrate({ model: { ...model, xi: 0.3 }, quotes, fit: ["xi"] }));
});

test("the example's volatilities are fitted to their rounding, and each residual is shown", async () => {
  const { stdout, stderr } = await run(readFileSync("examples/quotes.csv"), ...MARKET);
  expect(stdout.match(/^european +call .*\d$/gm)).toHaveLength(20);
  expect(Number(/RMS error is (\S+)\./.exec(stderr)[1])).toBeLessThan(0.0005);
});

test.each([
  ["strike,maturity,vol\n100,1,20", MARKET, "Standard input:2: vol is 20, which would mean 2000%"],
  [
    "right,strike,maturity,price\nput,100,1,5\ncall,50,1,1",
    MARKET,
    "Standard input:3: quotes[1].price must be at least",
  ],
  ["strike,maturity,vol\n100,1,20%", [], "Give --model"],
  ["strike,maturity,vol\n100,1,20%", [...MARKET, "--fit", "v0"], "model.kappa is missing"],
])("%j is refused", async (input, flags, words) => {
  expect(await run(input, ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});
