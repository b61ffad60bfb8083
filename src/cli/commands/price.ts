import type { StreamedRows } from "../../finance/book/price-rows.js";
import { resultSheets } from "../../finance/book/result-sheets.js";
import { pricingFields } from "../../finance/pricing/options.js";
import type { BookTotal } from "../../finance/pricing/results.js";
import type { Warning } from "../../statistics/estimate.js";
import { bookFlags, openFeed } from "../book-input.js";
import { defineCommand } from "../command.js";
import { JOB_WORDING, jobOptions } from "../job-flags.js";
import { priceTable } from "../price-table.js";
import { counted, pace, reportFlags, reportWarnings, runAndWrite, type Timing } from "../report.js";
import { flagsOf } from "../schema-flags.js";
import { rounded } from "../table.js";
import { notify } from "../terminal.js";

const pricingFlags = flagsOf(pricingFields, JOB_WORDING);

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

/** What a person should know that the output may not show. */
function reportTotals(result: StreamedRows, format: string, { priced, trades, hasQuantities }: Tally): void {
  const { total, partialTotal, currency, repairs = [] } = result;
  const amount = (sum: BookTotal): string => `${rounded(sum).join(" ± ")}${currency ? ` ${currency}` : ""}`;
  if (repairs.length > 0) notify(`Repairs moved ${counted(repairs.length, "quote")}. --format json lists them.`);
  // A line for the total would trip up programs that read the CSV.
  if (total && format === "csv") notify(`Total: ${amount(total)}`);
  if (priced === trades || !hasQuantities) return;
  const rest = partialTotal ? ` The others come to ${amount(partialTotal)}.` : "";
  notify(`There is no total, as some trades have no price.${rest}`);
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
    "wasmonte price trades.xlsx --market market.json --fixings fixings.csv --out prices.xlsx",
  ],

  async run(flags, [file]) {
    const feed = await openFeed(file, flags);
    const job = await jobOptions(flags, pricingFlags);
    const { result, format, ...timing } = await runAndWrite(flags, (options) => feed.price(job, options), {
      table: priceTable,
      sheets: resultSheets,
    });

    const tally = reportTrades(file, feed.lines, result);
    reportTotals(result, format, tally);
    notify(summary(result, tally, timing));
    return tally.priced < tally.trades ? 1 : 0;
  },
});
