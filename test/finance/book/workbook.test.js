import { readFileSync } from "node:fs";
import { TextReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { describe, expect, test } from "vitest";
import { openBook, priceRows, readBook, resultsToWorkbook } from "../../../src/book.js";
import { readWorkbook } from "../../../src/finance/book/workbook/read-workbook.js";
import { refusal } from "../../support/refusal.js";

const fixture = (name) => readFileSync(new URL(`../../fixtures/books/${name}`, import.meta.url));
const today = { valuationDate: "2027-01-04" };
const outcomes = ({ rows }) => rows.map((row) => row.trade ?? row.error.message);

const trade = (id, right, quantity, strike, dividend) => ({
  id,
  quantity,
  model: { type: "black-scholes", spot: 100, rate: 0.0025, volatility: 0.185, dividend },
  product: { type: "european", right, strike, maturity: 89 / 365 },
});
const SHEET = [
  trade("Zürich <1> & 😀", "call", 1250, 100.125, 0.011),
  trade("007", "put", -50, 95, 0.011),
  trade("formula", "call", 1, 100.125, 0.022),
  trade("hidden", "put", 1, 90),
  expect.stringContaining('product.strike is "100%", but it cannot be a percentage'),
];

describe("a workbook is read as a person sees it", () => {
  test("dates, percentages, formulas, merged cells and hidden rows, from LibreOffice", async () => {
    // The decimal mark is for text, and no number of a workbook's is text.
    const book = await openBook(fixture("libreoffice.xlsx"), { ...today, decimal: "comma" });
    expect(outcomes(book).slice(0, -1)).toEqual(SHEET);
    expect((await priceRows(book, { paths: 2 })).trades[5].error.message).toMatch(/^model.dividend .* "#N\/A"/);
    expect(book.rows.map(({ line }) => line)).toEqual([4, 5, 6, 7, 8, 9]);
    expect(book.notices).toEqual([expect.stringContaining("hidden or filtered out were read too: 1")]);
  });

  test("a formula that was never worked out is no 0, and dates may count from 1904", async () => {
    const formula = (text) =>
      expect.stringContaining(`Dividend is the formula ${text}, whose result is not in the file`);
    const book = await openBook(fixture("uncalculated.xlsx"), today);
    expect(outcomes(book)).toEqual([...SHEET.with(2, formula("=J4*2")), formula("=NA()")]);
  });

  test("a hidden sheet is read only by its name", async () => {
    const open = (sheet) => openBook(fixture("libreoffice.xlsx"), { sheet });
    expect((await open("old")).rows.map(({ id }) => id)).toEqual(["old"]);
    await expect(open("Trade")).rejects.toThrow(refusal("invalid-book", '"Notes", "Trades & hedges" or "Old"'));
    await expect(open("Notes")).rejects.toThrow(refusal("invalid-book", "no header with a product column"));
  });
});

async function zipped(parts) {
  const archive = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, level: 0 });
  for (const [path, text] of Object.entries(parts)) await archive.add(path, new TextReader(text));
  return archive.close();
}

/** A workbook in the form that the Open XML SDK writes: prefixed names, absolute paths and no cell references. */
function workbookOf(...sheets) {
  const relations = (list) =>
    `<Relationships>${list.map(([id, type, to]) => `<Relationship Id="${id}" Type="x/${type}" Target="${to}"/>`).join("")}</Relationships>`;
  const cell = (c) => (c.startsWith("<") ? c : `<x:c t="inlineStr"><x:is><x:t>${c}</x:t></x:is></x:c>`);
  const sheet = (rows) =>
    `<x:worksheet><x:sheetData>${rows.map((row) => `<x:row>${row.map(cell).join("")}</x:row>`).join("")}</x:sheetData></x:worksheet>`;
  return zipped({
    "_rels/.rels": relations([["a", "officeDocument", "/xl/book.xml"]]),
    "xl/book.xml": `<x:workbook><x:sheets>${sheets.map((_, i) => `<x:sheet name="S${i}" r:id="${i}"/>`).join("")}</x:sheets></x:workbook>`,
    "xl/_rels/book.xml.rels": relations(sheets.map((_, i) => [i, "worksheet", `/xl/${i}.xml`])),
    ...Object.fromEntries(sheets.map((rows, i) => [`xl/${i}.xml`, sheet(rows)])),
  });
}

describe("a workbook's odd forms", () => {
  const rows = (id, strike = "<x:c><x:v>12345</x:v></x:c>") => [
    ["id", "product", "strike"],
    [id, "european", strike],
  ];

  test.each([
    ["&#128512;&amp;_x000A_b_x005F_x0041_", "😀&\nb_x0041_"],
    [
      '<x:c t="inlineStr"><x:is><x:r><x:t>東</x:t></x:r><x:r><x:t>京</x:t></x:r><x:rPh><x:t>トウ</x:t></x:rPh></x:is></x:c>',
      "東京",
    ],
    ['<x:c t="str"><x:f>""</x:f><x:v></x:v></x:c>', "1"],
  ])("reads the id %s", async (cell, id) => {
    expect(outcomes(await openBook(await workbookOf(rows(cell))))).toMatchObject([{ id, product: { strike: 12345 } }]);
  });

  test("a formula with no result is no empty cell", async () => {
    const file = await workbookOf(rows("a", "<x:c><x:f>A1</x:f><x:v/></x:c>"));
    expect(outcomes(await openBook(file))).toEqual([expect.stringContaining("whose result is not in the file")]);
  });

  test("two sheets of trades need a choice", async () => {
    const file = await workbookOf(rows("a"), rows("b"));
    await expect(openBook(file)).rejects.toThrow(refusal("invalid-book", 'Set sheet (--sheet) to "S0" or "S1"'));
    expect((await openBook(file, { sheet: "S1" })).rows[0].id).toBe("b");
  });

  test("a changed digit, a file cut short, another archive and one past the limit are refused", async () => {
    const whole = Buffer.from(await workbookOf(rows("a")));
    const [changed, huge] = [Buffer.from(whole), Buffer.from(whole)];
    changed.write("9", whole.indexOf("12345"));
    // The unpacked size, in the last entry of the archive's directory.
    huge.writeUInt32LE(2e9, whole.lastIndexOf("PK\x01\x02") + 24);
    for (const file of [changed, whole.subarray(0, -30)]) {
      await expect(openBook(file)).rejects.toThrow(refusal("invalid-book", "damaged workbook"));
    }
    await expect(openBook(huge)).rejects.toThrow(refusal("limit-exceeded", "unpacks to over 1 GB"));
    await expect(openBook(await zipped({ "a.csv": "" }))).rejects.toThrow(refusal("invalid-book", "no .xlsx workbook"));
  });
});

test("results keep every digit in a workbook, and text stays text", async () => {
  const ids = ["=1+1", "007", "1e5", "2027-01-04", '<&"> _x0041_ \x1b\r😀\ud800'];
  const trades = ids.map((id) => ({
    id,
    quantity: -3,
    product: "european",
    right: "put",
    spot: 9,
    strike: 10,
    maturity: 1,
    rate: 0,
    volatility: 0.2,
  }));
  const result = await priceRows(readBook(JSON.stringify(trades), today), { paths: 100, seed: 1234567890123456 });
  const file = await resultsToWorkbook(result);
  const read = (sheet) => readWorkbook(file, { name: "", score: () => 1 }, sheet);

  const { header, rows } = await read("Prices");
  const column = (name) =>
    [...rows].map(({ cells, numeric }) =>
      (numeric[header.indexOf(name)] ? Number : String)(cells[header.indexOf(name)]),
    );
  expect(column("id")).toEqual(ids);
  expect(column("positionValue")).toEqual(result.trades.map(({ value }) => -3 * value));
  expect([column("seed")[0], column("valuationDate")[0]]).toEqual(["1234567890123456", "2027-01-04"]);
  expect([...(await read("Totals")).rows][0].cells.slice(1, 3)).toEqual(["total", `${result.total.value}`]);
  expect(await resultsToWorkbook(result)).toEqual(file);
});
