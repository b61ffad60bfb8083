import { flatGreeks, greekNames } from "../finance/book/greek-columns.js";
import type { BookResult, TradeResult } from "../finance/pricing/results.js";
import { measuredColumns, tableOf, textColumn } from "./table.js";
import { printable } from "./terminal.js";

function note(trade: TradeResult): string {
  return trade.error
    ? `no price: ${printable(trade.error.field ?? trade.error.code)}`
    : trade.warnings.map(({ code }) => code).join(", ");
}

/** The results for a person to read. */
export function priceTable({ trades, total, paths }: BookResult): string {
  const rows: TradeResult[] = total ? [...trades, { id: "total", paths, ...total }] : trades;
  const greeks = rows.map(flatGreeks);
  const columns = [
    textColumn(
      "id",
      rows.map(({ id }) => String(id)),
    ),
    ...measuredColumns(
      "value",
      "stdError",
      rows.map((row) => (row.error ? undefined : row)),
    ),
    ...greekNames(trades).flatMap((name) =>
      measuredColumns(
        name,
        "±",
        greeks.map((own) => own.get(name)),
      ),
    ),
  ];
  return tableOf(columns, rows.map(note), total !== undefined);
}
