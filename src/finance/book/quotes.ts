// Option quotes for `calibrate`, from a table with a book's columns for each product.
import { bareName } from "../../validation/from-text.js";
import type { CalibrationQuote } from "../calibration/quotes.js";
import type { BookSettings } from "./book.js";
import { type Cell, ColumnNames } from "./columns.js";
import type { FileContent } from "./open-file.js";
import { Records } from "./records.js";
import { SpecReader } from "./spec-reader.js";
import { checkCalculated } from "./table.js";
import type { Destination } from "./values.js";

const MEASURES: [pattern: RegExp, name: string, unit: Destination["unit"]][] = [
  [/^(price|premium|mid)$/, "price", "amount"],
  [/^((implied|black)?vol(atility)?|iv)$/, "volatility", "volatility"],
  [/^normalvol(atility)?$/, "normalVolatility", undefined],
  [/^weight$/, "weight", undefined],
];

function measureOf(header: string): { name: string; unit: Destination["unit"]; inPercent: boolean } | undefined {
  const bare = bareName(header).replace(/[([]?%[)\]]?$/, "");
  const [, name, unit] = MEASURES.find(([pattern]) => pattern.test(bare)) ?? [];
  return name === undefined ? undefined : { name, unit, inPercent: header.includes("%") };
}

/** The quotes of a file, which messages call `name`, and the line of each. A product is a European unless it says not. */
export async function readQuotes(
  file: FileContent,
  name: string,
  settings: BookSettings,
): Promise<{ quotes: CalibrationQuote[]; lines: number[]; notices: string[] }> {
  const needs = 'with a price or a volatility. It needs a line such as "right,strike,maturity,volatility"';
  const score = (cells: string[]): number => (cells.some(measureOf) ? cells.filter(Boolean).length - 1 : 0);
  const records = await Records.open(file, { name, needs, score }, settings);
  const { header } = records;
  const names = new ColumnNames(settings);
  const measures = header.map(measureOf);
  const columns = names
    .columnsOf(header)
    .map((column) => (column && (column.owner ?? column.name) === "product" ? column : undefined));
  const reader = new SpecReader({ ...settings, ...records.conventions }, names);
  const [quotes, lines]: [CalibrationQuote[], number[]] = [[], []];

  records.forEach((row) => {
    const quote: Record<string, unknown> = {};
    const cells: Cell[] = [];
    row.cells.forEach((text, i) => {
      const [measure, column] = [measures[i], columns[i]];
      if (text === "") return;
      if (measure && measure.name in quote) records.refuse(row, i, `a second ${measure.name}`);
      if (measure) quote[measure.name] = records.number(row, i, measure.unit, measure.inPercent);
      if (column) checkCalculated(row, i, header);
      if (column) cells.push([column, text, row.numeric?.[i]]);
    });
    const lacks = (field: string): boolean => !cells.some(([{ name }]) => name === field);
    const isEuropean = !cells.some(([{ name }, text]) => name === "product" && bareName(text as string) !== "european");
    if (lacks("product")) cells.push([{ name: "product" }, "european"]);
    // A call and a put have one implied volatility.
    if (isEuropean && lacks("right") && quote.price === undefined)
      cells.push([{ name: "right", owner: "product" }, "call"]);
    quotes.push({ product: reader.product(cells), ...quote } as CalibrationQuote);
    lines.push(row.line);
  });
  const ignored = header.filter(
    (each, i) => each && !measures[i] && !columns[i] && names.columnNamed(each)?.name !== "id",
  );
  const notices = ignored.map((each) => `Ignored the column ${JSON.stringify(each)}, which is no field of a quote.`);
  return { quotes, lines, notices: [...records.notices, ...notices, ...reader.notices] };
}
