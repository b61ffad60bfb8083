import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readBook, resultsToCsv } from "../../src/book.js";
import { priceTable } from "../../src/cli/price-table.js";
import { priceBook } from "../../src/index.js";
import { runCli, scratchFolder, startCli } from "../support/cli.js";

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const book = (name) => pathOf(`../fixtures/books/${name}`);
const SMALL = ["--paths", "2e3", "--seed", "1"];

function expected(options) {
  const trades = readBook(readFileSync(book("clean.csv"))).rows.map(({ trade }) => trade);
  return priceBook({ trades, paths: 2000, seed: 1, ...options }, { workers: 0 });
}

test("--format json prints what priceBook returns, with the options that the flags give", async () => {
  const flags = ["--sampling", "sobol", "--control-variate", "--directions", "joe-kuo", "--workers", 2];
  const { status, stdout, stderr } = await runCli(["price", book("typed.csv"), ...SMALL, ...flags, "--format", "json"]);
  expect(JSON.parse(stdout)).toEqual(await expected({ sampling: "sobol", controlVariate: true }));
  expect(stderr).toContain('Ignored the column "Desk"');
  expect(status).toBe(0);
});

test("a bad row is reported with its line, field and cause, and the others are priced", async () => {
  const { status, stdout, stderr } = await runCli(["price", book("bad-rows.csv"), ...SMALL, "--format", "csv"]);
  expect(stderr).toMatch(/bad-rows.csv:3: neg: model.volatility must be .* -0.2/);
  expect(stderr).toMatch(/bad-rows.csv:4: typo: product.type .* Did you mean "european"/);
  expect(stderr).toMatch(/bad-rows.csv:5: blank: product.strike is missing/);
  expect(stderr).toMatch(/bad-rows.csv:6: points: model.volatility is 20, which would mean 2000%/);
  const { value } = (await expected()).trades[0];
  expect(stdout).toContain(`\nZürich-1,${value},`);
  expect(stdout).toContain(`\n"'=1+1",${value},`);
  expect(status).toBe(1);
});

test("the example book prices every trade, and gives a total, the time and the throughput", async () => {
  const { status, stdout, stderr } = await runCli(["price", pathOf("../../examples/book.csv"), ...SMALL]);
  expect(stdout).toMatch(/^total +-?\d+ +\d+/m);
  expect(stderr).toMatch(/Priced \d+ trades on 2,000 paths each in [\d.]+ s: .* paths a second/);
  expect(status).toBe(0);
});

test("a book with a row that cannot be read has no total", async () => {
  const input = readFileSync(pathOf("../../examples/book.csv"), "utf8").replace("18.5%", "18.5");
  const { stdout, stderr } = await runCli(["price", "-", ...SMALL, "--format", "json"], { input });
  expect(JSON.parse(stdout).total).toBeUndefined();
  expect(stderr).toContain("There is no total");
});

test("a flag takes precedence over a JSON book's option, and --out picks the format", async () => {
  const cwd = scratchFolder();
  const trades = readBook(readFileSync(book("clean.csv"))).rows.map(({ trade }) => trade);
  writeFileSync(join(cwd, "book.json"), JSON.stringify({ trades, seed: 9, sampling: "antithetic" }));
  const { stdout } = await runCli(["price", "book.json", ...SMALL, "--out", "prices.csv"], { cwd });
  expect(readFileSync(join(cwd, "prices.csv"), "utf8")).toBe(resultsToCsv(await expected({ sampling: "antithetic" })));
  expect(stdout).toBe("");
});

test("a reader that leaves early ends the command quietly", async () => {
  const child = startCli(["price", book("clean.csv"), ...SMALL]);
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
});

test.each([
  [["prise"], 'wasmonte: "prise" is not a command. Did you mean "price"?\n'],
  [["price", "a.csv", "--out", "./a.csv"], expect.stringContaining("--out names the book itself")],
  [["price", "missing.csv"], "wasmonte: Cannot read missing.csv: no such file or directory.\n"],
])("%j is refused in one line", async (args, stderr) => {
  expect(await runCli(args)).toMatchObject({ status: 2, stdout: "", stderr });
});

test("the table rounds to the error, lines up the decimal points and prints no control characters", () => {
  const trades = [
    { id: "a\x1b[2J", value: 10.45678, stdError: 0.01234, warnings: [] },
    { id: "b", value: 1234.56, stdError: 2.5, warnings: [{ code: "dominant-sample" }] },
    { id: "c", value: 5, stdError: 0, warnings: [] },
  ];
  expect([...priceTable({ trades })].join("").split("\n")).toEqual([
    "id             value  stdError  notes",
    "------------------------------",
    "a\\u001b[2J    10.457     0.012",
    "b           1234.6       2.5    dominant-sample",
    "c              5         0",
    "",
  ]);
});
