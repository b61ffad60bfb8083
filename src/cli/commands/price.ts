import { type Book, readBookSchema } from "../../finance/book/book.js";
import { priceRows } from "../../finance/book/price-rows.js";
import { readBook } from "../../finance/book/read-book.js";
import { resultRows } from "../../finance/book/results-csv.js";
import { pricingFields } from "../../finance/pricing/options.js";
import type { BookResult } from "../../finance/pricing/results.js";
import { sum } from "../../numerics/basic.js";
import { defineCommand } from "../command.js";
import { readInput } from "../files.js";
import { JOB_WORDING, jobOptions } from "../job-flags.js";
import { priceTable } from "../price-table.js";
import { counted, pace, reportFlags, reportWarnings, runAndWrite, type Timing } from "../report.js";
import { flagsOf, given } from "../schema-flags.js";
import { rounded } from "../table.js";
import { notify } from "../terminal.js";

const pricingFlags = flagsOf(pricingFields, JOB_WORDING);

const bookFlags = flagsOf(readBookSchema.entries, {
  valuationDate: { placeholder: "DATE", help: "Today, as YYYY-MM-DD, for a book whose times are dates." },
  dateOrder: "How to read 03/04/2027, which is otherwise refused.",
  decimal: "The book's decimal mark, where its numbers do not show it.",
  encoding: { placeholder: "NAME", help: "Such as windows-1250, for a book that is not Unicode or Windows-1252." },
});

/** Each bad row as `file:line: id: cause`, a form that editors can jump to. */
function reportErrors(file: string, { rows }: Book, { trades }: BookResult): void {
  trades.forEach(({ id, error }, i) => {
    if (error) notify(`${file}${rows[i].line ? `:${rows[i].line}` : ""}: ${id}: ${error.message}`);
  });
}

function summary({ trades, paths, seed }: BookResult, timing: Timing): string {
  const priced = trades.flatMap((trade) => (trade.error ? [] : trade.paths));
  const share = priced.length < trades.length ? `${priced.length} of ` : "";
  const run = `${priced.some((count) => count > 0 && count < paths) ? "up to " : ""}${counted(paths, "path")} each`;
  return `Priced ${share}${counted(trades.length, "trade")} on ${run} ${pace(sum(priced), "path", timing)}. Seed ${seed}.`;
}

export const command = defineCommand({
  summary: "Price a book of trades, from a CSV or JSON file, or from standard input for -.",
  operands: ["BOOK"],
  flags: {
    ...reportFlags,
    ...pricingFlags,
    ...bookFlags,
  },
  examples: [
    "wasmonte price book.csv --paths 1e6 --seed 1",
    "wasmonte price book.csv --sampling sobol --control-variate --tolerance 0.001",
    "wasmonte price book.csv --valuation-date 2027-01-04 --out prices.csv",
  ],

  async run(flags, [file]) {
    const book = readBook(await readInput(file), given(flags, bookFlags));
    for (const notice of book.notices) notify(`${file}: ${notice}`);
    const job = await jobOptions(flags, pricingFlags);
    const { result, format, ...timing } = await runAndWrite(flags, (options) => priceRows(book, job, options), {
      table: priceTable,
      csv: resultRows,
    });

    reportErrors(file, book, result);
    reportWarnings(result.trades.map((trade) => [String(trade.id), trade.error ? [] : trade.warnings]));
    // A line for the total would trip up programs that read the CSV.
    if (result.total && format === "csv") notify(`Total: ${rounded(result.total).join(" ± ")}`);
    const failed = result.trades.some(({ error }) => error);
    if (failed && book.rows.some((row) => "trade" in row && "quantity" in row.trade)) {
      notify("There is no total, as some trades have no price.");
    }
    notify(summary(result, timing));
    return failed ? 1 : 0;
  },
});
