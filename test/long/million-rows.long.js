// A night's batch at the limit: a million trades with five Greeks, in Node's default heap and 2 GB in all.
import { appendFileSync, createReadStream, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { csvLines, inBatches } from "../../src/finance/book/sheet.js";
import { readWorkbook } from "../../src/finance/book/workbook/read-workbook.js";
import { writeWorkbook } from "../../src/finance/book/workbook/write-workbook.js";
import { price } from "../../src/index.js";
import { runCli, scratchFolder } from "../support/cli.js";

const ROWS = Number(process.env.WASMONTE_ROWS ?? 1_000_000);
const job = { paths: 16, seed: 1, greeks: ["delta", "gamma", "vega", "theta", "rho"] };
const columns = ["id", "product", "right", "quantity", "spot", "strike", "maturity", "rate", "volatility"];
const rowAt = (i) => [
  `trade-${i}`,
  "european",
  i % 2 ? "put" : "call",
  (i % 9) - 4,
  50 + (i % 50),
  60 + (i % 997) / 32,
  (1 + (i % 8)) / 4,
  0.04,
  0.25,
];
const named = (row) => Object.fromEntries(columns.map((name, i) => [name, row[i]]));

function* rows() {
  for (let i = 0; i < ROWS; i++) yield rowAt(i);
}

function* jsonLines() {
  let before = '{"trades": [\n';
  for (const row of rows()) {
    yield before + JSON.stringify(named(row));
    before = ",\n";
  }
  yield "]}";
}

async function writeBook(path) {
  const sheet = { name: "Trades", columns, rows: rows() };
  if (path.endsWith("xlsx")) return writeWorkbook([sheet], (bytes) => appendFileSync(path, bytes));
  for (const text of inBatches(path.endsWith("csv") ? csvLines(sheet) : jsonLines())) appendFileSync(path, text);
}

/** How many trades the results name, and the value of the last. */
async function lastResult(path) {
  let [count, value, isNext] = [0, undefined, false];
  if (path.endsWith("xlsx")) {
    const table = await readWorkbook(readFileSync(path), { name: "", score: () => 1 }, "Prices");
    for (const { cells } of table.rows) [count, value] = [count + 1, cells[1]];
    return { count, value: Number(value) };
  }
  for await (const line of createInterface({ input: createReadStream(path) })) {
    if (isNext) value = line.split(":")[1];
    isNext = line.includes('"trade-');
    if (line.startsWith("trade-")) value = line.split(/[ ,]+/)[1];
    if (line.includes("trade-")) count++;
  }
  return { count, value: parseFloat(value) };
}

/** The most bytes that a run of `wasmonte price` on two workers holds. */
async function peakOf(cwd, args) {
  const report =
    'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS, process.cpuUsage().user));';
  writeFileSync(join(cwd, "peak.cjs"), report);
  const { status, stderr } = await runCli(["price", ...args, "--workers", 2], {
    cwd,
    env: { NODE_OPTIONS: "--require ./peak.cjs" },
  });
  expect(status, stderr).toBe(0);
  const [kilobytes, microseconds] = stderr.split("peak ").at(-1).split(" ").map(Number);
  console.log(
    `${args[0]} to ${args.at(-1)}: ${Math.round(kilobytes / 1024)} MiB at the peak, ${Math.round(microseconds / 1e6)} s of CPU`,
  );
  return kilobytes * 1024;
}

test.each([
  ["csv", "csv"],
  ["json", "json"],
  ["xlsx", "xlsx"],
  ["csv", "txt"],
])("from %s to %s", async (from, to) => {
  const cwd = scratchFolder();
  await writeBook(join(cwd, `book.${from}`));
  const flags = Object.entries(job).flatMap(([name, value]) => [`--${name}`, value]);
  expect(await peakOf(cwd, [`book.${from}`, ...flags, "--out", `prices.${to}`])).toBeLessThan(2e9);

  rmSync(join(cwd, `book.${from}`));
  const { product: type, right, strike, maturity, spot, rate, volatility } = named(rowAt(ROWS - 1));
  const alone = await price({
    ...job,
    model: { type: "black-scholes", spot, rate, volatility },
    product: { type, right, strike, maturity },
  });
  const { count, value } = await lastResult(join(cwd, `prices.${to}`));
  expect(count).toBe(ROWS);
  // A table rounds to the second digit of the standard error.
  expect(Math.abs(value - alone.value)).toBeLessThanOrEqual(to === "txt" ? alone.stdError / 10 : 0);
});

test("writing 100 sensitivities for each of 10,000 trades takes little memory beyond pricing them", async () => {
  const cwd = scratchFolder();
  const volatility = { times: Array.from({ length: 100 }, (_, i) => (i + 1) / 100), values: Array(100).fill(0.2) };
  const market = { curves: { USD: 0.04 }, underlyings: { AAA: { spot: 100, volatility } } };
  const trades = Array.from({ length: 10_000 }, (_, i) => `european,AAA,call,${80 + i / 250},1,1`);
  writeFileSync(join(cwd, "market.json"), JSON.stringify(market));
  writeFileSync(join(cwd, "book.csv"), ["product,underlying,right,strike,maturity,quantity", ...trades].join("\n"));
  const args = "book.csv --market market.json --sensitivities --paths 16 --seed 1 --out prices.txt".split(" ");
  const pricing = await peakOf(cwd, args);
  for (const format of ["csv", "json", "xlsx"]) {
    // As objects, the million rows would take over 200 MB.
    expect((await peakOf(cwd, [...args, "--risk-out", `risk.${format}`])) - pricing).toBeLessThan(100e6);
  }
  expect(readFileSync(join(cwd, "risk.csv"), "latin1").split("\ntrade,").length).toBeGreaterThan(1e6);
});
