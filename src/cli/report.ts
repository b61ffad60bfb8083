// What the commands that estimate something have in common: how they run, and how they report.
import { existsSync } from "node:fs";
import { extname } from "node:path";
import type { RunOptions } from "../executors/run-options.js";
import { rowsToCsv } from "../finance/book/results-csv.js";
import type { Warning } from "../statistics/estimate.js";
import { oneOf } from "../validation/fields.js";
import { type Flags, type FlagValues } from "./command.js";
import { longRunFlags, withLongRun } from "./long-run.js";
import { outFlag, withOutput } from "./output.js";
import { workersFlag } from "./run-flags.js";
import { jsonText, notify, printable } from "./terminal.js";

const FORMATS = ["table", "csv", "json"] as const;
type Format = (typeof FORMATS)[number];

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

function formatFor(out = ""): Format {
  return FORMATS.find((format) => `.${format}` === extname(out).toLowerCase()) ?? "table";
}

/** Runs a job where the flags say, and writes its result as they say. */
export async function runAndWrite<Result>(
  flags: FlagValues<typeof reportFlags>,
  work: (options: RunOptions) => Promise<Result>,
  writers: { table(result: Result): string; csv(result: Result): unknown[][] },
): Promise<{ result: Result; format: Format } & Timing> {
  const format = flags.format ?? formatFor(flags.out);
  const resumed = flags.checkpoint !== undefined && existsSync(flags.checkpoint);
  const start = process.hrtime.bigint();
  return withOutput(flags.out, async (write, isTerminal) => {
    const result = await withLongRun(flags, work);
    const seconds = Number(process.hrtime.bigint() - start) / 1e9;
    const shown = (cell: unknown): unknown => (isTerminal && typeof cell === "string" ? printable(cell) : cell);
    if (format === "csv") await write(rowsToCsv(writers.csv(result).map((row) => row.map(shown))));
    else await write(format === "json" ? jsonText(result) : writers.table(result));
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
export function reportWarnings(subjects: [name: string, warnings: Warning[]][]): void {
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
