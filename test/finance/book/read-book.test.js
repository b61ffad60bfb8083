import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { priceRows, readBook } from "../../../src/book.js";
import { WasmonteError } from "../../../src/errors.js";
import { MODELS } from "../../../src/finance/models/models.js";
import { PRODUCTS } from "../../../src/finance/products/products.js";
import { fixture as referenceRows } from "../../support/fixtures.js";
import { refusal } from "../../support/refusal.js";

const fixture = (name) => readFileSync(new URL(`../../fixtures/books/${name}`, import.meta.url));
const outcomes = (file, options) => readBook(file, options).rows.map((row) => row.trade ?? row.error.message);
const CLEAN = fixture("clean.csv").toString();

const trade = (id, [spot, rate, dividend, volatility], product) => ({
  id,
  model: { type: "black-scholes", spot, rate, dividend, volatility },
  product,
});
const call = { right: "call", strike: 100, maturity: 1 };
const knockOut = { maturity: 0.5, knock: "down-and-out", barrier: 90, monitoring: "continuous" };
const TRADES = [
  trade("Zürich-1", [100, 0.05, 0, 0.2], { type: "european", ...call }),
  trade("avg-2", [100, 0.05, 0, 0.2], { type: "asian", ...call, fixings: 12 }),
  trade("ko-3", [100, 0.08, 0.04, 0.3], { type: "barrier", ...call, ...knockOut }),
  trade("index-4", [4250.5, 0.035, 0.015, 0.185], { type: "european", right: "put", strike: 4000, maturity: 0.25 }),
];

const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
const ROW = { id: "a", product: "european", ...call, spot: 100, rate: 0.05, volatility: 0.2 };

/** A book of one row: `ROW` with some changes. */
function bookOf(changes, separator = ",") {
  const cells = Object.entries({ ...ROW, ...changes }).filter(([, cell]) => cell !== undefined);
  return [0, 1].map((line) => cells.map((pair) => quoted(pair[line])).join(separator)).join("\n");
}
const rowOf = (changes, options, separator) => readBook(bookOf(changes, separator), options).rows[0];

describe("one book, saved in many ways", () => {
  test.each(["clean.csv", "typed.csv", "excel-german.csv", "excel-unicode.txt"])("%s", (name) => {
    expect(outcomes(fixture(name))).toEqual(TRADES);
  });

  const flat = TRADES.map(({ id, model, product }) => ({
    ...model,
    ...product,
    id,
    type: undefined,
    product: product.type,
  }));
  test.each(
    Object.entries({
      "UTF-16 with no mark": Buffer.from(CLEAN, "utf16le"),
      "big-endian UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
      "UTF-32": Uint32Array.from(`\ufeff${CLEAN}`, (c) => c.codePointAt(0)).buffer,
      "decomposed accents": CLEAN.normalize("NFD"),
      "carriage returns": CLEAN.replaceAll("\n", "\r"),
      "Ctrl-Z": `${CLEAN}\x1a`,
      "Excel's sep= line": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
      "a title with a quote": `"Products, as of today\n${CLEAN}`,
      "spaces round quotes": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      "a separator after each row": CLEAN.replace(/(?<!monitoring)\n/g, ",\n"),
      "no empty cells at the ends": CLEAN.replace(/,+$/gm, ""),
      "an empty first column": CLEAN.replace(/^(?=.)/gm, ","),
      "NA for empty cells": CLEAN.replace(/,(?=,|$)/gm, ",NA"),
      "a repeated header": CLEAN.replace("ko-3", `${CLEAN.split("\n")[0]}\nko-3`),
      "comments and a footer": `${CLEAN.replace("ko-3", "# exotics, by desk, London\nko-3")}(4 rows)\n`,
      "a row of totals": `${CLEAN}Total,,,4550.5,4300,,,,,,,,\n`,
      "a row of units": CLEAN.replace("\n", "\n,,,USD,USD,years,-,-,-,,,USD,\n"),
      "JSON for priceBook": JSON.stringify({ trades: TRADES }),
      "a JSON list of flat trades": JSON.stringify(flat),
      "JSON in a Markdown fence": `\`\`\`json\n${JSON.stringify(TRADES)}\n\`\`\`\n`,
      "cells padded with NUL": CLEAN.replaceAll("european", "european\0\0"),
      "JSON Lines": TRADES.map((each) => JSON.stringify(each)).join("\r\n"),
    }),
  )("%s", (_, file) => expect(outcomes(file)).toEqual(TRADES));

  test("one stray byte does not spoil the rest of a UTF-8 file", () => {
    const bytes = Buffer.from(bookOf({ id: "Zürich Genève K?ln" }));
    bytes[bytes.indexOf("?")] = 0xf6;
    expect(readBook(bytes).rows[0].id).toBe("Zürich Genève Köln");
  });

  test("a code page is assumed aloud, or given", () => {
    const bytes = Buffer.from(bookOf({ id: "\x80 \x9c" }), "latin1");
    expect(readBook(bytes)).toMatchObject({
      rows: [{ id: "€ œ" }],
      notices: [expect.stringContaining("Windows-1252")],
    });
    expect(readBook(bytes, { encoding: "windows-1250" })).toMatchObject({ rows: [{ id: "€ ś" }], notices: [] });
  });
});

describe("every model and product can be written in a row", () => {
  const cellsOf = (fields) =>
    Object.fromEntries(
      Object.entries(fields).map(([name, x]) => [name, typeof x === "object" ? JSON.stringify(x) : x]),
    );
  const none = (names) => Object.fromEntries(names.map((name) => [name, undefined]));

  test.each(Object.entries(MODELS))("%s", (type, { example }) => {
    const row = rowOf({ ...none(["spot", "rate", "volatility"]), model: type, ...cellsOf(example) });
    expect(row.trade?.model ?? row.error).toEqual({ type, ...example });
  });

  test.each(Object.entries(PRODUCTS))("%s", (type, { example }) => {
    const row = rowOf({ ...none(Object.keys(call)), product: type, ...cellsOf(example) });
    expect(row.trade?.product ?? row.error).toEqual({ type, ...example });
  });

  test("the reference trades", () => {
    for (const { model, product } of referenceRows("prices")) {
      const cells = { ...cellsOf({ ...model, ...product }), type: undefined, model: model.type, product: product.type };
      expect(outcomes(bookOf({ ...none(Object.keys(ROW)), ...cells }))).toEqual([{ id: "1", model, product }]);
    }
  });

  test("no column could belong to both", () => {
    const names = (table) =>
      Object.values(table).flatMap(({ schema }) => Object.keys(schema.entries).map((name) => name.toLowerCase()));
    const taken = new Set([...names(MODELS), "id", "model", "product", "quantity"]);
    expect(names(PRODUCTS).filter((name) => taken.has(name))).toEqual([]);
  });
});

describe("cells", () => {
  const today = { valuationDate: "2027-01-01" };

  test.each([
    [{ maturity: "2028-01-01" }, today, { product: { maturity: 1 } }],
    [{ maturity: "03/04/2027" }, { ...today, dateOrder: "month-first" }, { product: { maturity: 62 / 365 } }],
    [{ maturity: "18M" }, {}, { product: { maturity: 1.5 } }],
    [{ product: "asian", fixings: '["2027-03-15", 1]' }, today, { product: { fixings: [0.2, 1] } }],
    [{ maturity: "73D" }, {}, { product: { maturity: 0.2 } }],
    [{ maturity: "2 weeks" }, {}, { product: { maturity: 14 / 365 } }],
    [{ product: "asian", pastFixings: "101" }, {}, { product: { pastFixings: [101] } }],
    [
      { product: "asian", pastFixings: '["101,5", "99,25"]', rate: "0,05", volatility: "0,2" },
      {},
      { product: { pastFixings: [101.5, 99.25] } },
    ],
    [{ model: "local-volatility", volatility: "20%" }, {}, { model: { volatility: "0.2" } }],
    [{ model: "cev", beta: 0.5, volatility: 4 }, {}, { model: { volatility: 4 } }],
    [{ model: "heston", volatility: undefined, v0: "4%" }, {}, { model: { v0: 0.04 } }],
    [{ product: "asian", fixings: "2,000" }, {}, { product: { fixings: 2000 } }],
    [{ product: "barrier", knocked: "TRUE" }, {}, { product: { knocked: true } }],
    [
      { volatility: '{"times": ["6M", 1], "values": ["20%", 0.3]}' },
      {},
      { model: { volatility: { times: [0.5, 1], values: [0.2, 0.3] } } },
    ],
    [{ volatility: "2000%" }, {}, { model: { volatility: 20 } }],
    [{ volatility: undefined, "Volatility (%)": 20 }, {}, { model: { volatility: 0.2 } }],
    [{ strike: "1,250" }, {}, { product: { strike: 1250 } }],
    [{ strike: "1,250", rate: "0,05", volatility: "0,2" }, {}, { product: { strike: 1.25 } }],
    [{ strike: "1.250", rate: "5%", volatility: "20%" }, {}, { product: { strike: 1.25 } }],
    [{ strike: "1.250", rate: "5%", volatility: "20%" }, { decimal: "comma" }, { product: { strike: 1250 } }],
    [{ quantity: "(1,500)", "Control variate": "yes" }, {}, { quantity: -1500, controlVariate: true }],
    [{ id: "007" }, {}, { id: "007" }],
    [{ id: undefined }, {}, { id: "1" }],
  ])("reads %j with %j", (changes, options, expected) => expect(rowOf(changes, options).trade).toMatchObject(expected));

  test.each([
    [{ volatility: 20 }, {}, "model.volatility is 20, which would mean 2000%. Write 20% or 0.2"],
    [{ volatility: "[0.2, 30]" }, {}, "would mean 3000%"],
    [{ model: "local-volatility", volatility: 20 }, {}, "would mean 2000%"],
    [
      { model: "local-volatility", volatility: '{"times": [0], "spots": [1, 2], "values": [[9, 8]]}' },
      {},
      "would mean 900%",
    ],
    [{ model: "cev", beta: 0.9, volatility: 20 }, {}, "would mean 2000%"],
    [{ model: "heston", volatility: undefined, v0: 4 }, {}, "model.v0 is 4, which would mean 400%"],
    [{ product: "asian", pastFixings: "[101,5, 99,25]" }, {}, "some commas may be inside its numbers"],
    [{ product: "asian", pastFixings: "[4,100.50, 4,200.25]" }, {}, "some commas may be inside its numbers"],
    [{ rate: 1 }, {}, "would mean 100%"],
    [{ strike: "100%" }, {}, "cannot be a percentage"],
    [{ strike: "1,250", rate: "5%", volatility: "20%" }, {}, "could be 1250 or 1.25"],
    [{ strike: "1,250", rate: "0,05" }, {}, "could be 1250 or 1.25"],
    [{ maturity: "03/04/2027" }, today, "the day or the month could come first"],
    [{ maturity: "2027-06-30" }, {}, "--valuation-date"],
    [{ maturity: "2026-06-30" }, today, "before the valuation date"],
    [{ maturity: "2027-02-30" }, today, "no calendar date"],
    [{ maturity: 46568 }, today, "count of days"],
    [{ product: "asian", fixings: "[0.5; 1]" }, {}, "valid JSON"],
  ])("refuses %j", (changes, options, message) =>
    expect(rowOf(changes, options).error).toEqual(refusal("invalid-book", message)),
  );

  test("a term that the product lacks is refused, not dropped", () => {
    expect(rowOf({ barrier: 90 }).error).toEqual(refusal("unknown-field", '"european" has no such field'));
  });

  test("a list may be typed without quotes, but a thousands separator may not", () => {
    expect(outcomes(CLEAN.replace(",12,", ",[0.5, 1],"))[1].product.fixings).toEqual([0.5, 1]);
    expect(outcomes(CLEAN.replace("4250.5", "4,250.5"))[3]).toContain("14 cells, but the header has 13");
  });

  test("where the decimal mark is a comma, one inside a list gets a notice", () => {
    const { rows, notices } = readBook("product;rate;pastFixings\nasian;0,05;[101,5]");
    expect(rows[0].trade.product.pastFixings).toEqual([101, 5]);
    expect(notices).toEqual([expect.stringContaining("every comma in product.pastFixings")]);
  });

  test("a bare number under a unit that would change it is refused", () => {
    const book = "product,maturity,rate\n,days,%\neuropean,30,1%\neuropean,30D,0.25\neuropean,73D,0.25%";
    expect(outcomes(book)).toMatchObject([
      expect.stringContaining('product.maturity is "30", under "days"'),
      expect.stringContaining('model.rate is "0.25", under "%"'),
      { model: { rate: 0.0025 }, product: { maturity: 0.2 } },
    ]);
  });

  test("a JSON book is held to the same rules, and keeps its options", () => {
    const { model, product } = TRADES[0];
    const trades = [20, "20%"].map((volatility) => ({
      model: { ...model, volatility },
      product: { ...product, maturity: "2028-01-01" },
    }));
    const { rows, options } = readBook(JSON.stringify({ ...today, seed: 7, trades }));
    expect(rows[0].error).toEqual(refusal("invalid-book", "would mean 2000%"));
    expect(rows[1].trade).toEqual({ id: "2", model, product });
    expect(options).toEqual({ seed: 7 });
  });
});

describe("the whole file", () => {
  test("an ignored column is named, with the one that it may misspell", () => {
    expect(readBook(fixture("typed.csv")).notices).toEqual([expect.stringContaining('"Desk"')]);
    expect(readBook(bookOf({ divident: 0.02 })).notices).toEqual([expect.stringContaining('Did you mean "dividend"?')]);
  });

  test("lines are counted as an editor counts them", () => {
    expect(readBook(fixture("typed.csv")).rows.map(({ line }) => line)).toEqual([4, 5, 7, 8]);
    expect(readBook(CLEAN.replace("avg-2", '"avg\n2"')).rows.map(({ line }) => line)).toEqual([2, 3, 5, 6]);
  });

  test.each([
    ["is empty", " \n"],
    ["no trades", CLEAN.split("\n")[0]],
    ["no header", CLEAN.replace("product", "kind")],
    ['"rate" and "Rate"', bookOf({ Rate: 0.04 })],
    ["Line 3 has a quoted cell", CLEAN.replace("avg-2", '"avg-2')],
    ["use openBook", Buffer.from("PK\x03\x04")],
    ["not valid utf-16le", fixture("excel-unicode.txt").subarray(0, 101)],
    ["not valid JSON", '{"trades": [{},]}'],
  ])("refuses one that %s", (message, file) => expect(() => readBook(file)).toThrow(refusal("invalid-book", message)));

  test("100,000 rows are read in order", () => {
    const [header, row] = CLEAN.split("\n");
    const lines = Array.from({ length: 100_000 }, (_, i) => row.replace("100,100", `100,${i}.5`));
    expect(readBook([header, ...lines].join("\n")).rows.at(-1)).toMatchObject({
      line: 100_001,
      trade: { product: { strike: 99_999.5 } },
    });
  });

  test("a damaged book gives finite prices or a WasmonteError", async () => {
    const files = fc.constantFrom(
      fixture("typed.csv"),
      fixture("excel-german.csv"),
      Buffer.from(JSON.stringify({ trades: TRADES })),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('\0\n ",;.-%[]{}09e\xff', "latin1"))), {
      maxLength: 6,
    });
    const property = fc.asyncProperty(files, edits, async (file, changes) => {
      const bytes = Buffer.from(file);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const run = async () => (await priceRows(readBook(bytes), { paths: 16, seed: 1 }, { workers: 0 })).trades;
      const outcome = await run().catch((error) => error);
      if (!Array.isArray(outcome)) return outcome instanceof WasmonteError;
      return outcome.every(({ error, value, stdError }) => error || Number.isFinite(value + stdError));
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
