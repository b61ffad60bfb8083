import Papa from "papaparse";
import type { BookResult } from "../pricing/results.js";
import { flatGreeks, greekNames } from "./greek-columns.js";

/** A spreadsheet would run text that starts like this. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

/** Rows as CSV. Text that a spreadsheet would run as a formula gets a `'` in front. */
export function rowsToCsv(rows: unknown[][]): string {
  return `${Papa.unparse(rows, { newline: "\n", escapeFormulae: FORMULA })}\n`;
}

/**
 * One line for each trade, with every digit of its numbers. A Greek's columns start with `greeks.`, so they cannot be
 * taken for a model's `rho` or `theta`. An id that a spreadsheet would run as a formula gets a `'` in front.
 */
export function resultsToCsv(result: BookResult): string {
  return rowsToCsv(resultRows(result));
}

export function resultRows({ trades }: BookResult): unknown[][] {
  const greeks = greekNames(trades);
  const greekFields = greeks.flatMap((name) => [`greeks.${name}`, `greeks.${name}.stdError`]);
  const numeric = ["value", "stdError", "lower", "upper", "paths", ...greekFields];
  const data = trades.map((trade) => {
    if (trade.error) return [trade.id, ...numeric.map(() => ""), "", trade.error.message];
    const { id, value, stdError, interval, paths, warnings } = trade;
    const own = flatGreeks(trade);
    const greekCells = greeks.flatMap((name) => [own.get(name)?.value, own.get(name)?.stdError]);
    return [id, value, stdError, ...interval, paths, ...greekCells, warnings.map(({ code }) => code).join(" "), ""];
  });
  return [["id", ...numeric, "warnings", "error"], ...data];
}
