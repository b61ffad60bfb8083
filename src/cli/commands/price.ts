import { existsSync } from "node:fs";
import { extname, resolve } from "node:path";
import type { Book } from "../../book/book.js";
import { priceRows } from "../../book/price-rows.js";
import { readBook } from "../../book/read-book.js";
import { resultsToCsv } from "../../book/results-csv.js";
import { sum } from "../../numerics/basic.js";
import type { BookResult } from "../../pricing/results.js";
import { oneOf } from "../../validation/fields.js";
import { usageError } from "../arguments.js";
import { defineCommand } from "../command.js";
import { readInput } from "../files.js";
import { longRunFlags, withLongRun } from "../long-run.js";
import { notify, outFlag, withOutput } from "../output.js";
import { priceTable, rounded } from "../price-table.js";
import { bookFlags, given, jobOptions, pricingFlags } from "../pricing-flags.js";
import { withProgressBar } from "../progress-bar.js";
import { workersFlag } from "../run-flags.js";

const FORMATS = {
  table: priceTable,
  csv: resultsToCsv,
  json: (result: BookResult): string => `${JSON.stringify(result, null, 2)}\n`,
};
type Format = keyof typeof FORMATS;

function formatFor(out = ""): Format {
  const extension = extname(out).slice(1).toLowerCase();
  return Object.hasOwn(FORMATS, extension) ? (extension as Format) : "table";
}

function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Each bad row as `file:line: id: cause`, a form that editors can jump to. */
function reportErrors(file: string, { rows }: Book, { trades }: BookResult): void {
  trades.forEach(({ id, error }, i) => {
    if (error) notify(`${file}${rows[i].line ? `:${rows[i].line}` : ""}: ${id}: ${error.message}`);
  });
}

/** Each kind of warning once, in the words of the first trade that has it. */
function reportWarnings({ trades }: BookResult): void {
  const kinds = new Map<string, { first: string; message: string; others: number }>();
  for (const trade of trades) {
    for (const { code, message } of trade.error ? [] : trade.warnings) {
      const kind = kinds.get(code);
      if (kind) kind.others++;
      else kinds.set(code, { first: String(trade.id), message, others: 0 });
    }
  }
  for (const [code, { first, message, others }] of kinds) {
    notify(`${code} (${first}${others > 0 ? ` and ${counted(others, "other")}` : ""}): ${message}`);
  }
}

function summary({ trades, paths, seed }: BookResult, seconds: number, resumed: boolean): string {
  const priced = trades.flatMap((trade) => (trade.error ? [] : trade.paths));
  const rate = Number((sum(priced) / seconds).toPrecision(3));
  const throughput = rate >= 1e6 ? `${rate / 1e6} million paths` : counted(Math.round(rate), "path");
  const share = priced.length < trades.length ? `${priced.length} of ` : "";
  const run = `${priced.some((count) => count > 0 && count < paths) ? "up to " : ""}${counted(paths, "path")} each`;
  // A run that was resumed did only some of the paths in its time.
  const pace = resumed ? ", going on from the checkpoint" : `: ${throughput} a second`;
  return `Priced ${share}${counted(trades.length, "trade")} on ${run} in ${seconds.toFixed(2)} s${pace}. Seed ${seed}.`;
}

export const command = defineCommand({
  summary: "Price a book of trades, from a CSV or JSON file, or from standard input for -.",
  operands: ["BOOK"],
  flags: {
    format: {
      field: oneOf(Object.keys(FORMATS) as Format[]),
      help: "How to write the results. Default: table, or what the name given to --out ends in.",
    },
    out: outFlag,
    workers: workersFlag,
    ...longRunFlags,
    ...pricingFlags,
    ...bookFlags,
  },
  examples: [
    "wasmonte price book.csv --paths 1e6 --seed 1",
    "wasmonte price book.csv --sampling sobol --control-variate --tolerance 0.001",
    "wasmonte price book.csv --valuation-date 2027-01-04 --out prices.csv",
  ],

  async run(flags, [file]) {
    if (flags.out !== undefined && file !== "-" && resolve(flags.out) === resolve(file)) {
      throw usageError("--out names the book itself, which the results would replace. Choose another file.");
    }
    const book = readBook(await readInput(file), given(flags, bookFlags));
    for (const notice of book.notices) notify(`${file}: ${notice}`);
    const job = await jobOptions(flags, pricingFlags);
    const format = flags.format ?? formatFor(flags.out);

    const resumed = flags.checkpoint !== undefined && existsSync(flags.checkpoint);
    const start = process.hrtime.bigint();
    const { result, seconds } = await withOutput(flags.out, async (write) => {
      const result = await withLongRun(flags, (options) =>
        withProgressBar((onProgress) => priceRows(book, job, { ...options, onProgress })),
      );
      const seconds = Number(process.hrtime.bigint() - start) / 1e9;
      await write(FORMATS[format](result));
      return { result, seconds };
    });

    reportErrors(file, book, result);
    reportWarnings(result);
    // A line for the total would trip up programs that read the CSV.
    if (result.total && format === "csv") notify(`Total: ${rounded(result.total).join(" ± ")}`);
    const failed = result.trades.some(({ error }) => error);
    if (failed && book.rows.some((row) => "trade" in row && "quantity" in row.trade)) {
      notify("There is no total, as some trades have no price.");
    }
    notify(summary(result, seconds, resumed));
    return failed ? 1 : 0;
  },
});
