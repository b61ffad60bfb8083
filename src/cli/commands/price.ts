import type { RunOptions } from "../../executors/run-options.js";
import type { StreamedRows } from "../../finance/book/price-rows.js";
import { resultSheets } from "../../finance/book/result-sheets.js";
import { riskRows, riskSheet } from "../../finance/book/risk-rows.js";
import { checkLevels, tailRisks } from "../../finance/book/value-at-risk.js";
import { bookSchema } from "../../finance/pricing/price.js";
import type { BookTotal } from "../../finance/pricing/results.js";
import type { Warning } from "../../statistics/estimate.js";
import { bookFlags, openFeed } from "../book-input.js";
import { defineCommand, usageError } from "../command.js";
import { JOB_WORDING, jobOptions } from "../job-flags.js";
import { priceTable } from "../price-table.js";
import {
  counted,
  formatOf,
  pace,
  reportFlags,
  reportWarnings,
  runAndWrite,
  type Timing,
  withReport,
} from "../report.js";
import { riskFlags, scenariosOf } from "../risk-flags.js";
import { longRiskTable, riskTables } from "../risk-tables.js";
import { flagsOf, without } from "../schema-flags.js";
import { rounded } from "../table.js";
import { notify } from "../terminal.js";

const pricingFlags = flagsOf(without(bookSchema.entries, "trades", "scenarios"), JOB_WORDING);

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
  if (priced === trades || !(hasQuantities || partialTotal)) return;
  const rest = partialTotal ? ` The others come to ${amount(partialTotal)}.` : "";
  notify(`There is no total, as some trades have no price.${rest}`);
}

/** Runs `work` with the way to write the long table of risk to `out`, if there is one. */
function withRiskReport<T>(
  out: string | undefined,
  work: (write: (result: StreamedRows) => Promise<void>) => Promise<T>,
): Promise<T> {
  if (out === undefined) return work(async () => {});
  const json = (result: StreamedRows): object => ({
    valuationDate: result.valuationDate,
    seed: result.seed,
    risk: riskRows(result),
  });
  return withReport({ out }, { table: longRiskTable, sheets: (result) => [riskSheet(result)], json }, work);
}

export const command = defineCommand({
  summary: "Price a book of trades, from a CSV or JSON file or an Excel workbook, or from standard input for -.",
  operands: ["BOOK"],
  flags: {
    ...reportFlags,
    ...pricingFlags,
    ...riskFlags,
    ...bookFlags,
  },
  examples: [
    "wasmonte price book.csv --paths 1e6 --seed 1",
    "wasmonte price book.csv --sampling sobol --control-variate --tolerance 0.001",
    "wasmonte price book.csv --valuation-date 2027-01-04 --out prices.csv",
    "wasmonte price trades.xlsx --market market.json --fixings fixings.csv --out prices.xlsx",
    "wasmonte price trades.csv --market market.json --sensitivities --group-by desk --risk-out risk.csv",
    "wasmonte price trades.csv --market market.json --ladder spot=-10%:10%:5%",
    "wasmonte price trades.csv --market market.json --scenarios moves.csv --value-at-risk 0.99",
  ],

  async run(flags, [file]) {
    const { ladder, valueAtRisk: levels, riskOut } = flags;
    const feed = await openFeed(file, flags, flags.groupBy);
    const job = { ...feed.options, ...(await jobOptions(flags, pricingFlags)) };
    job.scenarios = ((await scenariosOf(flags, job.market)) as typeof job.scenarios) ?? job.scenarios;
    if (levels && !job.scenarios?.length)
      throw usageError("--value-at-risk needs --scenarios, such as a file of daily moves.");
    if (levels) checkLevels(levels, job.scenarios!.length, "--value-at-risk");
    if ((job.sensitivities || job.scenarios || job.groupBy) && formatOf(flags) === "csv" && riskOut === undefined) {
      throw usageError("A CSV file has room only for the prices. Add --risk-out FILE, or write a workbook or JSON.");
    }

    async function work(options: RunOptions): Promise<StreamedRows> {
      const priced = await feed.price(job, options);
      return levels && priced.scenarios ? { ...priced, tailRisk: tailRisks(priced.scenarios, levels) } : priced;
    }
    function* table(result: StreamedRows): Generator<string> {
      yield* priceTable(result);
      yield* riskTables(result, ladder);
    }
    const { result, format, ...timing } = await withRiskReport(riskOut, async (writeRisk) => {
      const outcome = await runAndWrite(flags, work, { table, sheets: resultSheets });
      await writeRisk(outcome.result);
      return outcome;
    });

    const tally = reportTrades(file, feed.lines, result);
    reportTotals(result, format, tally);
    if (job.scenarios?.length && !result.scenarios) notify("There are no scenarios, as some trades have no price.");
    notify(summary(result, tally, timing));
    return tally.priced < tally.trades ? 1 : 0;
  },
});
