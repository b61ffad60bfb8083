import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openBook, priceRows, readBook, resultsToCsv } from "../../src/book.js";
import { describe, price } from "../../src/index.js";
import { ROOT } from "../support/package.js";
import { expectShown, MARKUP, openPlayground } from "./driver.js";

const INLINE = { workers: 0 };
const MODEL = { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 };
const CALL = { type: "european", right: "call", strike: 100, maturity: 1 };
const read = (path) => readFileSync(join(ROOT, path), "utf8");

test("Price: one trade", async (context) => {
  const { page, load, visit, set, field, figure, error, text } = await openPlayground(context);
  const valueOf = async (model, product) => (await price({ model, product, paths: 2000, seed: 1 }, INLINE)).value;

  // Numbers are read as in a book.
  await load("price?paths=2,000&product.pastFixings=98,5");
  await set({ "model.spot": "5,850", "product.strike": "5 800", "product.maturity": "6M", "model.volatility": "18%" });
  const asian = { ...CALL, type: "asian", strike: 5800, maturity: 0.5, fixings: 12, pastFixings: [98.5] };
  expectShown(await figure("Price"), await valueOf({ ...MODEL, spot: 5850, volatility: 0.18 }, asian));
  expect(await text(".reading:not(:empty)")).toBe("Read as 5850");
  await set({ "model.volatility": "20", "model.rate": "5" });
  expect(await error("model.volatility")).toMatch(/^Volatility is 20, which would mean 2000%/);
  expect(await error("model.rate")).toMatch(/^Interest rate is 5/);

  // What is typed follows a change of type where it means the same, and otherwise waits for its own type.
  await set({ "model.volatility": "25%", "model.rate": "4%", "model.type": "heston", "product.type": "barrier" });
  const texts = (...paths) => Promise.all(paths.map((path) => field(path).inputValue()));
  expect(await texts("model.spot", "product.strike")).toEqual(["5,850", "5 800"]);
  await set({ "model.type": "hull-white" });
  expect(await texts("model.volatility", "product.strike", "product.barrier")).toEqual(["1%", "4%", "3.6%"]);
  expect(Number(await figure("Price"))).toBeGreaterThan(0);
  await set({ "product.strike": "100%" });
  expect(await text(".card p.warning")).toContain("No path paid anything");
  await set({ "model.type": "black-scholes" });
  expect(await texts("model.spot", "model.volatility", "product.strike")).toEqual(["5,850", "25%", "5 800"]);

  // A scripted product has a box for each event.
  await visit("price?paths=2000&product.type=script");
  await page.getByLabel("Dates of event 1").fill("1");
  await page.getByLabel("Script of event 1").fill("pay max(S - K, 0)");
  await set({ "product.constants": "K = 100" });
  expectShown(await figure("Price"), await valueOf(MODEL, CALL));

  // Every model and product opens on inputs that give a price.
  const { models, products } = describe();
  const rateProducts = Object.keys(products).filter((type) => /bond|cap|swap/.test(type));
  for (const query of [
    ...Object.keys(models).map((type) => `model.type=${type}`),
    ...Object.keys(products).map(
      (type) => `product.type=${type}${rateProducts.includes(type) ? "&model.type=vasicek" : ""}`,
    ),
  ]) {
    await visit(`price?paths=1000&${query}`);
    expect(await text(".status p"), query).toMatch(/^Finished/);
    expect(Number(await figure("Price")), query).not.toBe(0);
  }
});

test("Price: a book", async (context) => {
  const { page, load, visit, set, press, drop, field, figure, error, text, table, downloaded, settled } =
    await openPlayground(context);

  // A JSON book keeps its own paths and seed.
  await load("price?paths=1000");
  const json = JSON.stringify({
    paths: 3000,
    seed: 7,
    trades: [{ id: MARKUP, model: MODEL, product: CALL, quantity: 2 }],
  });
  await drop({ "own.json": json });
  expect(String(await downloaded("Download CSV"))).toBe(resultsToCsv(await priceRows(readBook(json), {}, INLINE)));
  expect((await table("Trades"))[1][0]).toBe(MARKUP);
  expect(await page.locator("img").count()).toBe(0);

  // A bad row past the 500th comes first, and points to the option that mends it.
  const rows = Array.from(
    { length: 520 },
    (_, i) => `t${i},european,call,1,100,100,${i === 510 ? "2028-01-04" : 1},5%,20%`,
  );
  await set({ "book.paths": "256" });
  await drop({ "long.csv": ["id,product,right,quantity,spot,strike,maturity,rate,volatility", ...rows].join("\n") });
  expect((await table("Trades")).slice(1, 3).flat().join()).toMatch(/^t510,.*Line 512: /);
  expect(await text(".card .error")).toContain("One trade failed, so the book has no total");
  expect(await error("book.valuationDate")).toMatch(/Set “Valuation date”\.$/);
  await set({ "book.valuationDate": "4 Jan 2027" });
  expect(await figure("Trades priced")).toBe("520 of 520");

  // A workbook is read, and written.
  const workbook = join(ROOT, "test/fixtures/books/libreoffice.xlsx");
  await set({ "book.seed": "1" });
  await page.locator("input[type=file]").first().setInputFiles(workbook);
  await settled();
  const fromSheet = await priceRows(
    await openBook(readFileSync(workbook), { valuationDate: "2027-01-04" }),
    { paths: 256, seed: 1 },
    INLINE,
  );
  expect(String(await downloaded("Download CSV"))).toBe(resultsToCsv(fromSheet));
  expect(String((await downloaded("Download Excel")).subarray(0, 2))).toBe("PK");

  // With a market: the risk by underlying, and a ladder.
  await visit("price?what=book&book.paths=1000&book.seed=1&book.moves=-10%25, 10%25");
  const [trades, market] = ["desk.csv", "market.json"].map((name) => read(`playground/examples/${name}`));
  await drop({ "mine.csv": trades, "close.json": market });
  const job = {
    paths: 1000,
    seed: 1,
    groupBy: "underlying",
    greeks: ["delta", "gamma", "vega"],
    scenarios: [{ spot: -0.1 }],
  };
  const { total, groups, scenarios } = await priceRows(readBook(trades, { market: JSON.parse(market) }), job, INLINE);
  expectShown(await figure("Total value (USD)"), total.value);
  const [, value, delta, , vega] = (await table("Risk by underlying")).find(([name]) => name === "BANK");
  expectShown(value, groups.BANK.value);
  expectShown(delta, total.greeks.delta.byUnderlying.BANK.value);
  expectShown(vega, total.greeks.vega.byUnderlying.BANK.value / 100);
  const [, [move, change]] = await table("Ladder: change in value");
  expect(move).toBe("-10%");
  expectShown(change, scenarios[0].change.value);
  await set({ "book.groupBy": "desk" });
  expect((await table("Risk by desk")).map(([name]) => name)).toEqual(["Desk", "flow", "exotics", "Total"]);

  // On a phone a warning opens to its words, and nothing is wider than the screen.
  await page.setViewportSize({ width: 360, height: 740 });
  await page.locator(".remark summary").first().click();
  expect((await text(".remark p")).split(" ").length).toBeGreaterThan(5);
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);

  // Four files find their own fields.
  await set({ "book.risk": "false", "book.groupBy": "" });
  const names = ["trades.csv", "fixings.csv", "market.json", "scripts.json"];
  await drop(Object.fromEntries(names.map((name) => [name, read(`examples/desk/${name}`)])));
  expect(await figure("Trades priced")).toMatch(/^(\d+) of \1$/);

  await load("price?what=book&book.file=mine.csv");
  expect(await error("book.file")).toContain("A link does not carry files");
  await press("A book of options");
  expect(await figure("Trades priced")).toBe("15 of 15");
  expect(await field("book.file").textContent()).toBe("example-options.csv");
});
