// A priced book as sheets, for CSV and for workbooks.
import type { BookTotal, Tags, TradePrice } from "../pricing/results.js";
import { figureNames, flatGreeks } from "./greek-columns.js";
import type { RowResult, StreamedRows } from "./price-rows.js";
import { riskSheet, totalsOf } from "./risk-rows.js";
import { csvLines, lazily, type Sheet, type SheetCell } from "./sheet.js";

function codesOf({ warnings }: { warnings: readonly { code: string }[] }): string {
  return warnings.map(({ code }) => code).join(" ");
}

/** Passes the trades on, and collects the names of their tags. */
function* noting(trades: Iterable<RowResult>, tags: Set<string>): Generator<RowResult> {
  for (const trade of trades) {
    if (!trade.error) for (const tag in trade.tags) tags.add(tag);
    yield trade;
  }
}

/** A row for each trade. A Greek's columns start with `greeks.`, so they cannot be taken for a model's `rho` or `theta`. */
function pricesSheet({ trades, seed, valuationDate }: StreamedRows): Sheet {
  const tags = new Set<string>();
  const { greeks, biases } = figureNames(noting(trades, tags));
  const greekColumns = greeks.flatMap((name) => [`greeks.${name}`, `greeks.${name}.stdError`]);
  const numeric = ["value", "stdError", "lower", "upper", "paths", ...greekColumns];
  // A spreadsheet keeps only 15 digits of a number, and a drawn seed has 16.
  const run = [seed === undefined ? undefined : String(seed), valuationDate];

  function priceCells(trade: RowResult): SheetCell[] {
    if (trade.error) return [...numeric.map(() => ""), "", trade.error.message];
    const cells: SheetCell[] = [trade.value, trade.stdError, ...trade.interval, trade.paths];
    const own = flatGreeks(trade);
    for (const name of greeks) cells.push(own.get(name)?.value, own.get(name)?.stdError);
    return [...cells, codesOf(trade), ""];
  }

  const biasColumns = ["steps", ...biases.flatMap((name) => [name, `${name}.stdError`])];
  function biasCells(trade: RowResult): SheetCell[] {
    if (trade.error) return biasColumns.map(() => "");
    return [trade.steps, ...biases.flatMap((name) => [trade[name]?.value, trade[name]?.stdError])];
  }

  return {
    name: "Prices",
    columns: [
      "id",
      ...numeric,
      "warnings",
      "error",
      "quantity",
      "positionValue",
      "currency",
      "baseValue",
      ...[...tags].map((tag) => `tags.${tag}`),
      "seed",
      "valuationDate",
      ...biasColumns,
    ],
    rows: lazily(function* () {
      for (const trade of trades) {
        const { currency, tags: own } = trade.error ? ({} as Partial<TradePrice & { tags: Tags }>) : trade;
        const labels = [...tags].map((tag) => (own && Object.hasOwn(own, tag) ? own[tag] : undefined));
        yield [
          trade.id,
          ...priceCells(trade),
          trade.quantity,
          trade.positionValue,
          currency,
          trade.baseValue,
          ...labels,
          ...run,
          ...biasCells(trade),
        ];
      }
    }),
  };
}

/** The sheets of a workbook of results. The total has one of its own, so that a column of prices can be summed. */
export function resultSheets(result: StreamedRows): Sheet[] {
  const columns = ["level", "name", "value", "stdError", "lower", "upper", "currency", "warnings"];
  const rows = totalsOf(result).map(({ level, name, sum }) => [
    level,
    name,
    sum.value,
    sum.stdError,
    ...sum.interval,
    result.currency,
    codesOf(sum),
  ]);
  const sheets = [pricesSheet(result), ...(rows.length > 0 ? [{ name: "Totals", columns, rows }] : [])];
  // The trades' Greeks are among the prices already.
  const isRisk = ({ sum }: { sum: BookTotal }): boolean => (sum.greeks ?? sum.sensitivities) !== undefined;
  const hasSensitivities = totalsOf(result).some(({ sum }) => sum.sensitivities);
  if (result.scenarios || totalsOf(result).some(isRisk))
    sheets.push(riskSheet(hasSensitivities ? result : { ...result, trades: [] }));
  return sheets;
}

/**
 * One line for each trade, with every digit of its numbers. Text that a spreadsheet would run as a formula gets a `'`
 * in front.
 */
export function resultsToCsv(result: StreamedRows): string {
  return [...csvLines(pricesSheet(result))].join("");
}

/** The bytes of an Excel workbook (.xlsx) with the columns of `resultsToCsv`, and a sheet of totals. Text stays text. */
export async function resultsToWorkbook(result: StreamedRows): Promise<Uint8Array<ArrayBuffer>> {
  const { writeWorkbook } = await import("./workbook/write-workbook.js");
  const pieces: BlobPart[] = [];
  await writeWorkbook(resultSheets(result), (bytes) => pieces.push(bytes.slice()));
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}
