// What the commands that estimate something have in common: how they run, and how they report.
import { existsSync } from "node:fs";
import { extname } from "node:path";
import type { RunOptions } from "../executors/run-options.js";
import { csvLines, inBatches, type Sheet } from "../finance/book/sheet.js";
import type { Warning } from "../statistics/estimate.js";
import { oneOf } from "../validation/fields.js";
import { type Flags, type FlagValues, usageError } from "./command.js";
import { jsonPieces } from "./json-output.js";
import { longRunFlags, withLongRun } from "./long-run.js";
import { outFlag, withOutput, type Write } from "./output.js";
import { workersFlag } from "./run-flags.js";
import { notify, printable } from "./terminal.js";

const FORMATS = ["table", "csv", "json", "xlsx"] as const;
type Format = (typeof FORMATS)[number];

interface ReportTarget {
  out?: string;
  format?: Format;
}

export const reportFlags = {
  format: {
    field: oneOf(FORMATS),
    help: "How to write the results. Default: table, or what the name given to --out ends in.",
  },
  out: outFlag,
  workers: workersFlag,
  ...longRunFlags,
} satisfies Flags;

export interface Timing {
  seconds: number;
  /** Whether the run went on from a checkpoint. */
  resumed: boolean;
}

/** The format that is asked for, or else the one that the name given to `--out` ends in. */
export function formatOf({ out = "", format }: ReportTarget): Format {
  return format ?? FORMATS.find((each) => `.${each}` === extname(out).toLowerCase()) ?? "table";
}

/** The ways in which a result is shown. */
export interface Views<Result> {
  table(result: Result): Iterable<string>;
  /** The sheets of a workbook. CSV has the first. */
  sheets(result: Result): Sheet[];
  /** Default: the result itself. */
  json?(result: Result): object;
}

async function publish<Result extends object>(
  result: Result,
  views: Views<Result>,
  { format, write, isTerminal }: { format: Format; write: Write; isTerminal: boolean },
): Promise<void> {
  if (format === "xlsx") {
    const { writeWorkbook } = await import("../finance/book/workbook/write-workbook.js");
    return writeWorkbook(views.sheets(result), write);
  }
  const pieces = {
    table: () => views.table(result),
    csv: () => csvLines(views.sheets(result)[0], isTerminal ? printable : undefined),
    json: () => jsonPieces(views.json?.(result) ?? result),
  };
  for (const text of inBatches(pieces[format]())) await write(text);
}

/** Runs `work` with the way to write a result to `out`, once it is known that it can be written. */
export function withReport<Result extends object, T>(
  target: ReportTarget,
  views: Views<Result>,
  work: (write: (result: Result) => Promise<void>, format: Format) => Promise<T>,
): Promise<T> {
  const format = formatOf(target);
  const isWorkbook = format === "xlsx";
  return withOutput(
    target.out,
    (write, isTerminal) => {
      if (isWorkbook && isTerminal) throw usageError("A workbook would garble the terminal. Give --out FILE.xlsx.");
      return work((result) => publish(result, views, { format, write, isTerminal }), format);
    },
    { isWorkbook },
  );
}

/** Runs a job where the flags say, and writes its result as they say. */
export function runAndWrite<Result extends object>(
  flags: FlagValues<typeof reportFlags>,
  work: (options: RunOptions) => Promise<Result>,
  views: Views<Result>,
): Promise<{ result: Result; format: Format } & Timing> {
  const resumed = flags.checkpoint !== undefined && existsSync(flags.checkpoint);
  const start = process.hrtime.bigint();
  return withReport(flags, views, async (write, format) => {
    const result = await withLongRun(flags, work);
    const seconds = Number(process.hrtime.bigint() - start) / 1e9;
    await write(result);
    return { result, format, seconds, resumed };
  });
}

export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** How long `count` of `noun` took, as in "in 0.50 s: 2 million paths a second". */
export function pace(count: number, noun: string, { seconds, resumed }: Timing): string {
  const rate = Number((count / seconds).toPrecision(3));
  const throughput = rate >= 1e6 ? `${rate / 1e6} million ${noun}s` : counted(Math.round(rate), noun);
  // A run that was resumed did only some of the work in its time.
  return `in ${seconds.toFixed(2)} s${resumed ? ", going on from the checkpoint" : `: ${throughput} a second`}`;
}

/** Each kind of warning once, in the words of the first subject that has it. */
export function reportWarnings(subjects: Iterable<[name: string, warnings: Warning[]]>): void {
  const kinds = new Map<string, { first: string; message: string; others: number }>();
  for (const [name, warnings] of subjects) {
    for (const { code, message } of warnings) {
      const kind = kinds.get(code);
      if (kind) kind.others++;
      else kinds.set(code, { first: name, message, others: 0 });
    }
  }
  for (const [code, { first, message, others }] of kinds) {
    notify(`${code} (${first}${others > 0 ? ` and ${counted(others, "other")}` : ""}): ${message}`);
  }
}
