import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { CALL, MARKET } from "../support/prices.js";

const folder = mkdtempSync(join(tmpdir(), "wasmonte-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** The peak megabytes and the processor seconds of a Node process with its default heap. */
function usageOf(label, ...args) {
  const report = join(folder, "usage.json");
  const hook = join(folder, "usage.cjs");
  const write = `require("fs").writeFileSync(${JSON.stringify(report)}, JSON.stringify(process.resourceUsage()))`;
  writeFileSync(hook, `if (require("worker_threads").isMainThread) process.on("exit", () => ${write});`);
  execFileSync(process.execPath, ["--require", hook, ...args], { stdio: "ignore" });
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(readFileSync(report, "utf8"));
  const usage = { megabytes: maxRSS / 1024, seconds: (userCPUTime + systemCPUTime) / 1e6 };
  console.log(`${label}: ${usage.megabytes.toFixed(0)} MB, ${usage.seconds.toFixed(1)} s`);
  return usage;
}

function usageOfCode(label, code, ...flags) {
  return usageOf(label, ...flags, "--input-type=module", "-e", `import * as w from "wasmonte"; ${code}`);
}

/** Prices a book in which every row has a model of its own, with five Greeks and a total. */
function priceRows(rows, format, workers = 0) {
  const book = join(folder, `${rows}.csv`);
  const line = (i) => `T${i},european,call,100.5,${1 + (i % 300) / 365},${90 + i / 5e4},0.05,0.2,${1 + (i % 7)}\n`;
  const header = "id,product,right,strike,maturity,spot,rate,volatility,quantity\n";
  writeFileSync(book, header + Array.from({ length: rows }, (_, i) => line(i)).join(""));
  const flags = ["--paths", "256", "--seed", "1", "--greeks", "delta,gamma,vega,rho,theta", "--workers", `${workers}`];
  const out = join(folder, `prices.${format}`);
  return usageOf(
    `${rows} rows to ${format} on ${workers} workers`,
    "dist/node/cli.js",
    "price",
    book,
    ...flags,
    "--out",
    out,
  );
}

test("a million rows that share no model fit in 2 GB too", () => {
  expect(priceRows(1e6, "json").megabytes).toBeLessThan(2e9 / 2 ** 20);
});

test("ten times the trades take at most eleven times the processor time", () => {
  const [small, large] = [2e4, 2e5].map((rows) => priceRows(rows, "csv").seconds);
  expect(large / small).toBeLessThan(11);
});

test("each extra worker adds under 60 MB", () => {
  const [few, many] = [1, 5].map((workers) => priceRows(1e5, "csv", workers).megabytes);
  expect((many - few) / 4).toBeLessThan(60);
});

test("2,100 trades on one model of 120 assets need a heap of 128 MB at most, and have a small checkpoint", () => {
  const checkpoint = join(folder, "checkpoint.json");
  usageOfCode(
    "2,100 baskets",
    `const spot = Array.from({ length: 120 }, () => 1);
     const model = () => ({ ...${JSON.stringify(MARKET)}, spot, correlation: spot.map((_, i) => spot.map((_, j) => (i === j ? 1 : 0.3))) });
     const shared = model();
     const trades = Array.from({ length: 2100 }, (_, i) => ({ model: i % 10 ? shared : model(), product: { ...${JSON.stringify(CALL)}, type: "basket", strike: 100 + i / 50 } }));
     await w.priceBook({ trades, paths: 1024, seed: 1 }, { workers: 2, checkpoint: ${JSON.stringify(checkpoint)} });`,
    "--max-old-space-size=128",
  );
  expect(statSync(checkpoint).size).toBeLessThan(1e6);
});

test("the memory for 10,000 trades with 100 sensitivities each does not grow with the paths", () => {
  const [few, many] = [512, 16_384].map(
    (paths) =>
      usageOfCode(
        `a million sensitivities on ${paths} paths`,
        `const times = Array.from({ length: 97 }, (_, i) => (i + 1) / 97);
         const underlyings = Object.fromEntries(Array.from({ length: 50 }, (_, i) => ["U" + i, { spot: 100, volatility: { times, values: times.map(() => 0.2) } }]));
         const trades = Array.from({ length: 1e4 }, (_, i) => ({ underlying: "U" + (i % 50), product: { ...${JSON.stringify(CALL)}, strike: 90 + i / 500 } }));
         const { total } = await w.priceBook({ market: { curves: { USD: 0.05 }, underlyings }, trades, paths: ${paths}, sensitivities: true }, { workers: 0 });
         if (Object.keys(total.sensitivities).length !== 4951) process.exit(1);`,
      ).megabytes,
  );
  expect(many).toBeLessThan(Math.min(1.2 * few, 500));
});

test("the deltas and vegas of a swaption on 120 forwards fit in 1 GB", () => {
  const model = {
    type: "libor-market",
    forwards: new Array(120).fill(0.04),
    tenors: 0.25,
    volatility: 0.2,
    decorrelation: 0.1,
  };
  const product = { type: "swaption", right: "call", strike: 0.04, maturity: 29, end: 30 };
  const job = JSON.stringify({ model, product, paths: 2, greeks: ["delta", "vega"] });
  expect(usageOfCode("120 forwards", `await w.price(${job}, { workers: 0 })`).megabytes).toBeLessThan(1024);
});
