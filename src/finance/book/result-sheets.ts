// A priced book as sheets, for CSV and for workbooks.
import { flatGreeks, greekNames } from "./greek-columns.js";
import type { RowResult, StreamedRows } from "./price-rows.js";
import { csvLines, lazily, type Sheet, type SheetCell } from "./sheet.js";

function codesOf({ warnings }: { warnings: readonly { code: string }[] }): string {
  return warnings.map(({ code }) => code).join(" ");
}

/** A row for each trade. A Greek's columns start with `greeks.`, so they cannot be taken for a model's `rho` or `theta`. */
export function pricesSheet({ trades, seed, valuationDate }: StreamedRows): Sheet {
  const greeks = greekNames(trades);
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

  return {
    name: "Prices",
    columns: ["id", ...numeric, "warnings", "error", "quantity", "positionValue", "seed", "valuationDate"],
    rows: lazily(function* () {
      for (const trade of trades) yield [trade.id, ...priceCells(trade), trade.quantity, trade.positionValue, ...run];
    }),
  };
}

/** The sheets of a workbook of results. The total has one of its own, so that a column of prices can be summed. */
export function resultSheets(result: StreamedRows): Sheet[] {
  const { total } = result;
  const columns = ["of", "value", "stdError", "lower", "upper", "warnings"];
  const totals = total && {
    name: "Totals",
    columns,
    rows: [["total", total.value, total.stdError, ...total.interval, codesOf(total)]],
  };
  return [pricesSheet(result), ...(totals ? [totals] : [])];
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
