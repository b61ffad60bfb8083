import { readBookSchema } from "../../finance/book/book.js";
import { RowFeed, type StreamedRows } from "../../finance/book/price-rows.js";
import { streamRows } from "../../finance/book/read-book.js";
import { resultSheets } from "../../finance/book/result-sheets.js";
import { pricingFields } from "../../finance/pricing/options.js";
import type { Warning } from "../../statistics/estimate.js";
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
  sheet: { placeholder: "NAME", help: "The sheet that holds the trades, if several of a workbook's could." },
  strict: "Price nothing if there is any notice, such as of a column that is ignored.",
});

interface Tally {
  trades: number;
  priced: number;
  /** Summed over the trades. */
  paths: number;
  stoppedEarly: boolean;
  hasQuantities: boolean;
}

/** Reports each bad row as `file:line: id: cause`, a form that editors can jump to, and then each kind of warning. */
function reportTrades(file: string, lines: readonly number[], { trades, paths }: StreamedRows): Tally {
  const tally = { trades: 0, priced: 0, paths: 0, stoppedEarly: false, hasQuantities: false };
  function* warned(): Generator<[string, Warning[]]> {
    for (const trade of trades) {
      const line = lines[tally.trades++];
      tally.hasQuantities ||= trade.quantity !== undefined;
      if (trade.error) {
        notify(`${file}:${line}: ${trade.id}: ${trade.error.message}`);
        continue;
      }
      tally.priced++;
      tally.paths += trade.paths;
      tally.stoppedEarly ||= trade.paths > 0 && trade.paths < paths;
      yield [String(trade.id), trade.warnings];
    }
  }
  reportWarnings(warned());
  return tally;
}

function summary({ paths, seed }: StreamedRows, tally: Tally, timing: Timing): string {
  const share = tally.priced < tally.trades ? `${tally.priced} of ` : "";
  const run = `${tally.stoppedEarly ? "up to " : ""}${counted(paths, "path")} each`;
  return `Priced ${share}${counted(tally.trades, "trade")} on ${run} ${pace(tally.paths, "path", timing)}. Seed ${seed}.`;
}

async function openFeed(file: string, options: Record<string, unknown>): Promise<RowFeed> {
  const onRead = (notices: string[]): void => notices.forEach((notice) => notify(`${file}: ${notice}`));
  return new RowFeed(await streamRows(await readInput(file), options), onRead);
}

export const command = defineCommand({
  summary: "Price a book of trades, from a CSV or JSON file or an Excel workbook, or from standard input for -.",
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
    const feed = await openFeed(file, given(flags, bookFlags));
    const job = await jobOptions(flags, pricingFlags);
    const { result, format, ...timing } = await runAndWrite(flags, (options) => feed.price(job, options), {
      table: priceTable,
      sheets: resultSheets,
    });

    const tally = reportTrades(file, feed.lines, result);
    // A line for the total would trip up programs that read the CSV.
    if (result.total && format === "csv") notify(`Total: ${rounded(result.total).join(" ± ")}`);
    const failed = tally.priced < tally.trades;
    if (failed && tally.hasQuantities) notify("There is no total, as some trades have no price.");
    notify(summary(result, tally, timing));
    return failed ? 1 : 0;
  },
});
