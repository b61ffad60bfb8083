import { WasmonteError } from "../../errors.js";
import { looksLikeJson } from "../../finance/book/json-book.js";
import { isWorkbook, textOf } from "../../finance/book/open-file.js";
import { readQuotes } from "../../finance/book/quotes.js";
import { parseSettings } from "../../finance/book/settings.js";
import type { Sheet } from "../../finance/book/sheet.js";
import {
  calibrate,
  type CalibrateOptions,
  calibrateSchema,
  type CalibrationResult,
} from "../../finance/calibration/calibrate.js";
import { withUsualValues } from "../../finance/calibration/parameters.js";
import { isRecord, text } from "../../validation/fields.js";
import { defineCommand, usageError } from "../command.js";
import { conventionFlags, inputName, readInput } from "../files.js";
import { parseJob } from "../job-file.js";
import { modelFlags, modelOf } from "../model-flags.js";
import { counted, reportFlags, withReport } from "../report.js";
import { flagsOf, given, without } from "../schema-flags.js";
import { tableLines } from "../table.js";
import { notify } from "../terminal.js";

const SHOWN_DIGITS = 6;

const jobFlags = flagsOf(without(calibrateSchema.entries, "model", "quotes"), {
  fit: "The fields to fit, such as v0,theta,xi,rho. Default: all that can be.",
});
const startFlags = {
  ...modelFlags,
  model: {
    field: modelFlags.model.field,
    help: "heston, bates or hull-white, whose fields are the flags below, or the whole model as JSON.",
  },
};
const readingFlags = {
  valuationDate: { field: text(), placeholder: "DATE", help: "Today, for quotes whose times are dates." },
  ...conventionFlags,
};

/** A job file's options, or a table's quotes and their lines. */
async function readQuoteFile(
  file: string,
  options: Record<string, unknown>,
): Promise<{ job: Record<string, unknown>; lines?: number[] }> {
  const [bytes, name, settings] = [await readInput(file), inputName(file), parseSettings(options)];
  const written = isWorkbook(bytes) ? "" : textOf(bytes, name, settings.encoding).text;
  if (looksLikeJson(written)) return { job: parseJob(written, name) };
  const { quotes, lines, notices } = await readQuotes(bytes, name, settings);
  for (const notice of notices) notify(`${file}: ${notice}`);
  return { job: { quotes }, lines };
}

/** Each number of a model, under its path. */
function numbersOf(value: unknown, path = ""): [string, number][] {
  if (typeof value === "number") return [[path, value]];
  if (Array.isArray(value)) return value.flatMap((item, i) => numbersOf(item, `${path}[${i}]`));
  return Object.entries(isRecord(value) ? value : {}).flatMap(([name, part]) =>
    numbersOf(part, path ? `${path}.${name}` : name),
  );
}

function sheetsOf({ model, residuals }: CalibrationResult, { quotes }: CalibrateOptions): Sheet[] {
  const rows = quotes.map(({ product, price, volatility, normalVolatility }, i) => {
    const { right, strike, maturity } = product as Record<string, string | number>;
    const quoted = (price ?? volatility ?? normalVolatility)!;
    return [product.type, right, strike, maturity, quoted, quoted + residuals[i], residuals[i]];
  });
  return [
    { name: "Model", columns: ["field", "value"], rows: numbersOf(model) },
    { name: "Residuals", columns: ["product", "right", "strike", "maturity", "quoted", "fitted", "residual"], rows },
  ];
}

function* tablesOf(sheets: Sheet[]): Generator<string> {
  const shown = (cell: unknown): string =>
    typeof cell === "number" ? String(+cell.toPrecision(SHOWN_DIGITS)) : String(cell ?? "");
  for (const [i, { columns, rows }] of sheets.entries()) {
    const split = (cells: unknown[]): { labels: string[]; numbers: string[] } => ({
      labels: cells.slice(0, i + 1).map(shown),
      numbers: cells.slice(i + 1).map(shown),
    });
    if (i > 0) yield "\n";
    yield* tableLines(split(columns), Array.from(rows, split));
  }
}

export const command = defineCommand({
  summary:
    "Fit Heston, Bates or Hull-White to option quotes, from a CSV file, a workbook or a JSON job file. The status is 1 if the search does not converge.",
  operands: ["QUOTES"],
  flags: { ...jobFlags, format: reportFlags.format, out: reportFlags.out, ...readingFlags, ...startFlags },
  examples: [
    "wasmonte calibrate examples/quotes.csv --model heston --spot 100 --rate 0.03 --dividend 0.01",
    "wasmonte calibrate job.json --fit v0,theta,xi,rho --out fitted.json",
  ],

  async run(flags, [file]) {
    const { job, lines } = await readQuoteFile(file, given(flags, readingFlags));
    const fields = { model: job.model, ...given(flags, startFlags) };
    if (fields.model === undefined) throw usageError("Give --model, such as --model heston --spot 100 --rate 0.03.");
    const options = { ...job, ...given(flags, jobFlags) } as CalibrateOptions;
    options.model = withUsualValues(modelOf(fields), options.fit);

    const sheets = (result: CalibrationResult): Sheet[] => sheetsOf(result, options);
    return withReport(flags, { sheets, table: (result) => tablesOf(sheets(result)) }, async (write) => {
      const result = await calibrate(options).catch((error) => {
        const line = error instanceof WasmonteError && lines?.[Number(/^quotes\[(\d+)/.exec(error.field ?? "")?.[1])];
        if (line) error.message = `${inputName(file)}:${line}: ${error.message}`;
        throw error;
      });
      await write(result);
      for (const { code, message } of result.warnings) notify(`${code}: ${message}`);
      const outcome = result.converged ? "Fitted" : "Did not converge on";
      notify(
        `${outcome} ${counted(result.residuals.length, "quote")}. The RMS error is ${+result.rmsError.toPrecision(3)}.`,
      );
      return result.converged ? 0 : 1;
    });
  },
});
