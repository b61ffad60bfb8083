import { flatGreeks, greekNames } from "../finance/book/greek-columns.js";
import type { RowResult, StreamedRows } from "../finance/book/price-rows.js";
import { lazily } from "../finance/book/sheet.js";
import { rounded, tableLines, type TableLine } from "./table.js";

function lineOf(trade: RowResult, greeks: readonly string[]): TableLine {
  const labels = [String(trade.id)];
  if (trade.error) return { labels, numbers: [], note: `no price: ${trade.error.field ?? trade.error.code}` };
  const own = flatGreeks(trade);
  const numbers = rounded(trade);
  for (const name of greeks) numbers.push(...rounded(own.get(name)));
  return { labels, numbers, note: trade.warnings.map(({ code }) => code).join(", ") };
}

/** The results for a person to read. */
export function priceTable({ trades, total, paths }: StreamedRows): Iterable<string> {
  const greeks = greekNames(trades);
  const lines = lazily(function* () {
    for (const trade of trades) yield lineOf(trade, greeks);
    if (total) yield { ...lineOf({ id: "total", paths, ...total }, greeks), isTotal: true };
  });
  return tableLines(
    { labels: ["id"], numbers: ["value", "stdError", ...greeks.flatMap((name) => [name, "±"])] },
    lines,
  );
}
