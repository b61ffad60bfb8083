import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { ladderMoves, readLadder } from "../../src/cli/ladder.js";
import { readMoves } from "../../src/finance/book/moves.js";
import { readWorkbook } from "../../src/finance/book/workbook/read-workbook.js";
import { priceBook } from "../../src/index.js";
import { runCli, scratchFolder } from "../support/cli.js";

const marketWith = (volatility) => ({
  curves: { USD: 0 },
  underlyings: { AAA: { spot: 100, volatility }, BBB: { spot: 50, volatility } },
});
// With no volatility and no interest, a call struck at 0 is the asset itself.
const product = { type: "european", right: "call", strike: 0, maturity: 1 };
const TRADES = [
  { id: "a", underlying: "AAA", product, quantity: 10, tags: { desk: "long" } },
  { id: "b", underlying: "BBB", product, quantity: -4, tags: { desk: "short" } },
];
const BOOK =
  "id,underlying,product,right,strike,maturity,quantity,Desk\na,AAA,european,call,0,1,10,long\nb,BBB,european,call,0,1,-4,short";

function desk(volatility) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "book.csv"), BOOK);
  writeFileSync(join(cwd, "market.json"), JSON.stringify(marketWith(volatility)));
  // AAA moves by −25% to +24%, so the book gains 10 for each point.
  const moves = Array.from({ length: 50 }, (_, i) => `day ${i},${((i * 7) % 50) - 25}%`);
  writeFileSync(join(cwd, "moves.csv"), ["date,AAA", ...moves].join("\n"));
  const run = (line) => runCli(`price book.csv --market market.json --paths 512 --seed 1 ${line}`.split(" "), { cwd });
  return { run, read: (name) => readFileSync(join(cwd, name)) };
}

const parseCsv = (bytes) => Papa.parse(String(bytes), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

test("the long table has each figure that priceBook gives, in each format", async () => {
  const { run, read } = desk(0.2);
  const flags = '--greeks delta --sensitivities --group-by desk --scenarios [{"name":"crash","spot":-0.2}]';
  const { status, stdout, stderr } = await run(`${flags} --risk-out risk.csv`);
  expect(status, stderr).toBe(0);
  await run(`${flags} --out all.xlsx --risk-out risk.json`);
  const job = { greeks: ["delta"], sensitivities: true, groupBy: "desk", scenarios: [{ name: "crash", spot: -0.2 }] };
  const { trades, total, groups, scenarios } = await priceBook({
    ...job,
    market: marketWith(0.2),
    trades: TRADES,
    paths: 512,
    seed: 1,
  });

  const rows = parseCsv(read("risk.csv"));
  const figuresOf = (name) =>
    Object.fromEntries(
      rows.filter((row) => row.name === name).map(({ input, value, stdError }) => [input, { value, stdError }]),
    );
  expect(figuresOf("b")).toEqual({ "greeks.delta": trades[1].greeks.delta, ...trades[1].sensitivities });
  expect(figuresOf("long")).toMatchObject({
    ...groups.long.sensitivities,
    "scenarios.crash": scenarios[0].groups.long,
  });
  expect(figuresOf("total")).toMatchObject({
    ...total.sensitivities,
    "greeks.delta.BBB": total.greeks.delta.byUnderlying.BBB,
  });
  expect(rows.at(-1)).toMatchObject({ level: "trade", quantity: -4, currency: "USD" });

  const values = rows.map(({ value }) => value);
  expect(JSON.parse(read("risk.json")).risk.map(({ value }) => value)).toEqual(values);
  const sheet = await readWorkbook(read("all.xlsx"), { name: "", score: () => 1 }, "Risk");
  expect([...sheet.rows].map(({ cells }) => Number(cells[3]))).toEqual(values);
  expect(stdout).toMatch(/^input +total +± +long +± +short +±\n[^]*^market.underlyings.AAA.spot +[\d.]+ /m);
});

test("a ladder is printed as a grid", async () => {
  const { stdout } = await desk(0).run("--ladder spot.AAA=-10%:10%:10%,spot.BBB=[0,25%]");
  const grid = stdout
    .split("\n\n")
    .at(-1)
    .trim()
    .split("\n")
    .map((line) => line.split(/ {2,}/));
  expect(grid.toSpliced(1, 1)).toEqual([
    ["spot.AAA \\ spot.BBB", "0%", "±", "+25%", "±"],
    ["-10%", "-100", "0", "-150", "0"],
    ["0%", "0", "0", "-50", "0"],
    ["+10%", "100", "0", "50", "0"],
  ]);
});

test("VaR and expected shortfall are those of the losses, counted by hand", async () => {
  const { run } = desk(0);
  const line = "--scenarios moves.csv --value-at-risk 0.95,0.98 --group-by desk";
  const { tailRisk } = JSON.parse((await run(`${line} --format json`)).stdout);
  const figures = (atRisk, shortfall) => ({
    valueAtRisk: { value: expect.closeTo(atRisk, 9) },
    expectedShortfall: { value: expect.closeTo(shortfall, 9) },
  });
  // The worst losses are 250, 240 and 230, and the tails hold 2.5 scenarios and 1.
  expect(tailRisk).toMatchObject([
    {
      level: 0.95,
      ...figures(230, (250 + 240 + 230 / 2) / 2.5),
      groups: { long: figures(230, 242), short: figures(0, 0) },
    },
    { level: 0.98, ...figures(240, 250) },
  ]);
  expect((await run(line)).stdout).toMatch(/^worst scenarios.*\n-+\nday 0 +-250 [^]*^expectedShortfall 0.95 +242 /m);
});

test.each([
  ["--sensitivities --out p.csv", "Add --risk-out"],
  ["--sensitivities --out p.csv --risk-out ./p.csv", "--risk-out names the file of --out"],
  ["--scenarios moves.csv --risk-out moves.csv", "names the file of --scenarios"],
  ["--scenarios moves.csv --value-at-risk 0.99", "as there are 50 scenarios"],
  ["--value-at-risk 0.99", "needs --scenarios"],
  ["--ladder spot=1:0:1", "from:to:step"],
])("%s is refused", async (line, words) => {
  expect(await desk(0).run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
});

test("a ladder's steps land on round numbers, and its scenarios say what they are", () => {
  const moves = ladderMoves(readLadder("spot=-0.3:0.3:0.1,days=[7]", "--ladder"));
  expect(moves.map(({ spot }) => spot)).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]);
  expect(moves.at(-1)).toEqual({ name: "spot +30%, days 7", spot: 0.3, days: 7 });
});

describe("a table of moves", () => {
  const read = (file) => readMoves(file, "m.csv", marketWith(0.2), {});

  test("names what each column moves, and in what unit", async () => {
    const { moves, notices } = await read(
      "Scenario;AAA (%);BBB vol;rate.USD (bp);Days;BBBB\ncrash;-20,5;0,1;-25;1;1\n;;;;2;",
    );
    expect(moves).toEqual([
      { name: "crash", spot: { AAA: -0.205 }, volatility: { BBB: 0.1 }, rate: { USD: -0.0025 }, days: 1 },
      { name: "line 3", days: 2 },
    ]);
    expect(notices).toEqual([expect.stringMatching(/"BBBB".* Did you mean "BBB"/)]);
  });

  test.each([
    ["date,AAA\n2026-01-05,101.5", "m.csv:2: AAA is 101.5, which would mean 10150%"],
    ["spot,AAA\n1%,2%", "moved twice"],
    ["date,CCC\n2026-01-05,1%", "no header with a move of the market"],
  ])("is refused: %j", (file, words) => expect(read(file)).rejects.toThrow(words));
});
