// A desk's nightly run: trades, a market and fixings, each in a file of its own.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { priceRows, readBook } from "../../src/book.js";
import { withFixings } from "../../src/finance/book/fixings.js";
import { readWorkbook } from "../../src/finance/book/workbook/read-workbook.js";
import { writeWorkbook } from "../../src/finance/book/workbook/write-workbook.js";
import { priceBook } from "../../src/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { refusal } from "../support/refusal.js";

const marketWith = (fixings, more) => ({
  valuationDate: "2027-01-04",
  currency: "USD",
  curves: { USD: 0.04, EUR: 0.02 },
  fx: { EUR: { spot: 1.08, volatility: 0.09 } },
  underlyings: {
    AAA: { spot: 100, volatility: 0.2 },
    CCC: { spot: 50, currency: "EUR", volatility: 0.3, fixings },
    ...more,
  },
});
const FIXINGS = { "2026-11-04": 48.5, "2026-12-04": 53 };
const option = { right: "call", strike: 50, maturity: "2027-05-04" };
const TRADES = [
  {
    id: "a",
    underlying: "CCC",
    quantity: -20,
    tags: { desk: "flow" },
    product: { type: "asian", ...option, fixings: { start: "2026-11-04", frequency: "1M" } },
  },
  {
    id: "b",
    underlying: ["AAA", "CCC"],
    currency: "USD",
    quantity: 3,
    tags: { desk: "=exotics" },
    product: { type: "basket", ...option, of: "min" },
  },
];
const COLUMNS = [
  "id",
  "Underlying",
  "Ccy",
  "Desk",
  "quantity",
  "product",
  "right",
  "strike",
  "maturity",
  "Fixings Start",
  "Fixings Frequency",
  "of",
];
const ROWS = [
  ["a", "CCC", "", "flow", -20, "asian", "C", 50, "4 May 2027", "2026-11-04", "1M", ""],
  ["b", "AAA; CCC", "USD", "=exotics", 3, "basket", "C", 50, "4 May 2027", "", "", "min"],
];
const csv = (...rows) => rows.map((row) => row.join()).join("\n");
const job = { paths: 500, seed: 1 };

async function desk() {
  const cwd = scratchFolder();
  const pieces = [];
  await writeWorkbook([{ name: "Trades", columns: COLUMNS, rows: ROWS }], (bytes) => pieces.push(bytes.slice()));
  writeFileSync(join(cwd, "trades.xlsx"), Buffer.concat(pieces));
  writeFileSync(join(cwd, "market.json"), JSON.stringify(marketWith()).replace("0.04", '"4%"'));
  writeFileSync(join(cwd, "fixings.csv"), "Date;Ticker;Close\n04.11.2026;CCC;48,5\n04.12.2026;CCC;53");
  const run = (line, input) => runCli(["price", ...`${line} --paths 500 --seed 1`.split(" ")], { cwd, input });
  return { cwd, run };
}

test("a workbook, a market and fixings give what priceBook gives", async () => {
  const { cwd, run } = await desk();
  const { status, stderr } = await run(
    "trades.xlsx --market market.json --fixings fixings.csv --tags desk --strict --out prices.xlsx",
  );
  expect(status, stderr).toBe(0);
  const { trades, total } = await priceBook({ ...job, market: marketWith(FIXINGS), trades: TRADES });
  async function sheet(name) {
    const { header, rows } = await readWorkbook(readFileSync(join(cwd, "prices.xlsx")), { name, score: () => 1 }, name);
    return [...rows].map(({ cells, numeric }) =>
      Object.fromEntries(cells.map((cell, i) => [header[i], numeric[i] ? +cell : cell])),
    );
  }
  const prices = await sheet("Prices");
  const shared = { seed: "1", valuationDate: "2027-01-04" };
  expect(prices).toMatchObject([
    {
      ...shared,
      value: trades[0].value,
      quantity: -20,
      positionValue: -20 * trades[0].value,
      currency: "EUR",
      "tags.desk": "flow",
    },
    { ...shared, value: trades[1].value, currency: "USD", "tags.desk": "=exotics" },
  ]);
  expect(prices[0].baseValue + prices[1].baseValue).toBeCloseTo(total.value, 10);
  expect(await sheet("Totals")).toMatchObject([{ name: "total", value: total.value, currency: "USD" }]);
});

test("a missing fixing fails its trade alone, and the rest have a partial total", async () => {
  const { run } = await desk();
  const { status, stdout, stderr } = await run("trades.xlsx --market market.json");
  expect(stderr).toMatch(/trades.xlsx:2: a: .*CCC.*2026-11-04/);
  expect(stderr).toMatch(/There is no total.* The others come to [\d.]+ ± [\d.]+ USD/);
  expect(stdout).toMatch(/^partial total +[\d.]+ +[\d.]+$/m);
  expect(status).toBe(1);
});

test.each([
  ["trades.xlsx --fixings fixings.csv", "--fixings needs --market"],
  ["trades.xlsx --market market.json --out market.json", "--out names the file of --market"],
  ["trades.xlsx --market market.json --strict", 'Ignored the column "Desk"'],
  ["trades.xlsx --market fixings.csv", "fixings.csv is not valid JSON: line 1"],
])("price %s is refused", async (line, words) => {
  expect(await (await desk()).run(line)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});

describe("rows and their market", () => {
  const outcomes = (file, options) => readBook(file, options).rows.map((row) => row.trade ?? row.error.message);

  test("a JSON book may hold its market", async () => {
    const book = { ...job, market: marketWith(FIXINGS), trades: TRADES };
    expect(await priceRows(readBook(JSON.stringify(book)))).toMatchObject(await priceBook(book));
  });

  test("another valuation date is taken aloud", () => {
    const { options, notices } = readBook(JSON.stringify(TRADES), {
      market: marketWith(),
      valuationDate: "5 Jan 2027",
    });
    expect([options.market.valuationDate, notices]).toEqual([
      "2027-01-05",
      [expect.stringContaining("market is dated 2027-01-04")],
    ]);
  });

  test("a row is refused for two models, no market, or a volatility that lost its percent sign", () => {
    const file = csv(
      ["product", "underlying", "spot", "tag: desk"],
      ["european", "AAA", 100, ""],
      ["european", "BAD", "", "x"],
      ["european", "AAA", "", ""],
    );
    const market = marketWith(undefined, { BAD: { spot: 1, volatility: 20 } });
    expect(outcomes(file, { market })).toEqual([
      expect.stringContaining("spot must be empty in a row whose underlying is in the market"),
      expect.stringContaining("market.underlyings.BAD.volatility is 20, which would mean 2000%"),
      { id: "3", underlying: "AAA", product: { type: "european" } },
    ]);
    expect(readBook(file, { market }).rows[1]).toMatchObject({ underlying: "BAD", tags: { desk: "x" } });
    expect(outcomes(file)[2]).toContain("Set market (--market)");
  });

  test("with no market, a book's own notes under newer names change nothing", () => {
    const header = [
      "product",
      "right",
      "spot",
      "strike",
      "maturity",
      "rate",
      "volatility",
      "knock",
      "barrier",
      "monitoring",
    ];
    const rows = [
      ["european", "call", 9, 9, 1, 0, 0.2, "", "", ""],
      ["barrier", "call", 9, 9, 1, 0, 0.2, "up-and-out", 12, 4],
    ];
    const notes = {
      Underlying: "AAA",
      Currency: "EUR",
      Start: "2026-01-05",
      Dividends: 2.5,
      "Implied Volatility": "21%",
    };
    const noted = csv([...header, ...Object.keys(notes)], ...rows.map((row) => [...row, ...Object.values(notes)]));
    expect(outcomes(noted, { valuationDate: "2027-01-04" })).toEqual(outcomes(csv(header, ...rows)));
    for (const name of ["underlying", "currency", "start", "dividends", "impliedVolatility"]) {
      expect(readBook(noted).notices.join()).toContain(`Ignored the column "${name}"`);
    }
  });

  test("a model's curves and dividends may have dates and percentages", () => {
    const model = {
      type: "black-scholes",
      rate: { times: ["6M"], zeroRates: ["4%"] },
      dividends: [{ time: "2027-03-18", amount: "1.5" }],
    };
    expect(
      outcomes(JSON.stringify([{ model, product: "european" }]), { valuationDate: "2027-01-04" })[0].model,
    ).toMatchObject({
      rate: { times: [0.5], zeroRates: [0.04] },
      dividends: [{ time: 0.2, amount: 1.5 }],
    });
  });
});

describe("a file of fixings", () => {
  const read = (file, fixings) => withFixings(marketWith(fixings), file, "f.csv", {});

  test("may have a column for each underlying", async () => {
    const { market, notices } = await read(
      "Closing prices\nDate,CCC,EUR,CCCC\n2026-11-04,48.5,,1\n4 Dec 2026,53,1.07,\n2026-12-05,NA,,",
    );
    expect([market.underlyings.CCC.fixings, market.fx.EUR.fixings]).toEqual([FIXINGS, { "2026-12-04": 1.07 }]);
    expect(notices).toEqual([expect.stringMatching(/"CCCC".* Did you mean "CCC"/)]);
  });

  test.each([
    ["date,CCC\n2026-12-04,54", 'f.csv:2: CCC is "54", which is not the 53 that CCC already has for 2026-12-04'],
    ["date,CCC\n2026-12-01,5\n03/12/2026,54", 'f.csv:3: date is "03/12/2026", which is ambiguous'],
    ["date,CCC\n2026-12-01,#N/A", "which is no number"],
    ["date,CCC\n2026-12-01,1,250.5", "The row has 3 cells"],
    ["date,name,close,price\n", 'one column for the value, but has the columns "close", "price"'],
    ["CCC,AAA\n1,2", "no header with a date column"],
  ])("is refused: %j", (file, words) => expect(read(file, FIXINGS)).rejects.toThrow(refusal("invalid-book", words)));
});

test("npm start prices every trade of the example desk, with no notice", async () => {
  const [, line] = JSON.parse(readFileSync("package.json", "utf8")).scripts.start.split("cli.js ");
  const { status, stdout, stderr } = await runCli([...line.split(" "), "--paths", 1000, "--strict"]);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^SPX-put-expired +USD +0 +0 +200 +0 +0 +expired$/m);
  expect(stdout).toMatch(/^total +-\d{7} +\d{5} /m);
});
