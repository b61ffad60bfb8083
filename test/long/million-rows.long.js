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

test.each([
  ["csv", "csv"],
  ["json", "json"],
  ["xlsx", "xlsx"],
  ["csv", "txt"],
])("from %s to %s", async (from, to) => {
  const cwd = scratchFolder();
  await writeBook(join(cwd, `book.${from}`));
  writeFileSync(
    join(cwd, "peak.cjs"),
    'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS, process.cpuUsage().user));',
  );
  const flags = Object.entries(job).flatMap(([name, value]) => [`--${name}`, value]);
  const args = ["price", `book.${from}`, ...flags, "--workers", 2, "--out", `prices.${to}`];
  const { status, stderr } = await runCli(args, { cwd, env: { NODE_OPTIONS: "--require ./peak.cjs" } });
  expect(status, stderr).toBe(0);
  const [kilobytes, microseconds] = stderr.split("peak ").at(-1).split(" ").map(Number);
  console.log(
    `${from} to ${to}: ${Math.round(kilobytes / 1024)} MB at the peak, ${Math.round(microseconds / 1e6)} s of CPU`,
  );
  expect(kilobytes * 1024).toBeLessThan(2e9);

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
