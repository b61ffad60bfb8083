import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { openBook } from "../../src/book.js";
import { readWorkbook } from "../../src/finance/book/workbook/read-workbook.js";
import { ROOT } from "../executors/support.js";
import { openPage, serve } from "../support/browser.js";

const workbook = readFileSync(new URL("../fixtures/books/libreoffice.xlsx", import.meta.url));
const options = { valuationDate: "2027-01-04" };

test("a page reads and writes workbooks under a strict policy, and loads their code only for one", async (context) => {
  const { page, errors } = await openPage(context);
  const stdin = { contents: 'import * as all from "wasmonte/book"; globalThis.book = all;', resolveDir: ROOT };
  const settings = { bundle: true, format: "esm", splitting: true, outdir: "out", tsconfigRaw: {}, write: false };
  const { outputFiles } = buildSync({ stdin, ...settings, logLevel: "error" });
  const files = Object.fromEntries(outputFiles.map(({ path, text }) => [`/${basename(path)}`, text]));
  files["/index.html"] = '<!doctype html><script type="module" src="stdin.js"></script>';
  let loadedZip = false;
  page.on(
    "request",
    (request) => (loadedZip ||= files[new URL(request.url()).pathname]?.includes("ZipReader") === true),
  );
  await page.goto(
    await serve(files, { "content-security-policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" }),
  );

  await page.evaluate(() => globalThis.book.openBook("product,strike\neuropean,1"));
  expect(loadedZip).toBe(false);
  const { trades, value, written } = await page.evaluate(
    async ([bytes, options]) => {
      const { openBook, priceRows, resultsToWorkbook } = globalThis.book;
      const book = await openBook(Uint8Array.from(bytes), options);
      const result = await priceRows(book, { paths: 100 }, { workers: 0 });
      const written = [...(await resultsToWorkbook(result))];
      return { trades: book.rows.map(({ trade }) => trade), value: result.trades[0].value, written };
    },
    [[...workbook], options],
  );
  expect(loadedZip).toBe(true);
  expect(trades).toEqual((await openBook(workbook, options)).rows.map(({ trade }) => trade));
  const [first] = (await readWorkbook(Uint8Array.from(written), { name: "", score: () => 1 }, "Prices")).rows;
  expect(first.cells.slice(0, 2)).toEqual([trades[0].id, String(value)]);
  expect(errors).toEqual([]);
});
