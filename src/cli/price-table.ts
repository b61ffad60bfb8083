import { figureNames, flatGreeks } from "../finance/book/greek-columns.js";
import type { RowResult, StreamedRows } from "../finance/book/price-rows.js";
import { totalsOf } from "../finance/book/risk-rows.js";
import { lazily } from "../finance/book/sheet.js";
import type { BookTotal, TradePrice } from "../finance/pricing/results.js";
import type { Estimate } from "../statistics/estimate.js";
import { rounded, tableLines, type TableLine } from "./table.js";

function greekCells(priced: Pick<TradePrice, "greeks"> | BookTotal, greeks: readonly string[]): string[] {
  const own = flatGreeks(priced);
  return greeks.flatMap((name) => rounded(own.get(name)));
}

function noteOf({ warnings }: Estimate): string {
  return warnings.map(({ code }) => code).join(", ");
}

/** A row for each trade, and for each total. With a market, the positions have columns of their own, in its currency. */
export function priceTable(result: StreamedRows): Iterable<string> {
  const { trades, currency } = result;
  const { greeks, biases } = figureNames(trades);
  const totals = totalsOf(result);
  const showsPositions = currency !== undefined && totals.length > 0;

  function tradeLine(trade: RowResult): TableLine {
    const labels = [String(trade.id), ...(currency === undefined ? [] : [(!trade.error && trade.currency) || ""])];
    if (trade.error) return { labels, numbers: [], note: `no price: ${trade.error.field ?? trade.error.code}` };
    const { value, stdError, quantity, baseValue } = trade;
    const position =
      baseValue === undefined
        ? undefined
        : { value: baseValue, stdError: Math.abs((baseValue / value) * stdError) || 0 };
    const held = showsPositions ? [String(quantity ?? ""), ...rounded(position)] : [];
    const biasCells = biases.flatMap((name) => rounded(trade[name]));
    return {
      labels,
      numbers: [...rounded(trade), ...held, ...greekCells(trade, greeks), ...biasCells],
      note: noteOf(trade),
    };
  }

  const lines = lazily(function* (): Generator<TableLine> {
    for (const trade of trades) yield tradeLine(trade);
    // The groups come before the total that they add up to.
    for (const [i, { level, name, sum }] of [
      ...totals.filter(({ level }) => level === "group"),
      ...totals.filter(({ level }) => level === "total"),
    ].entries()) {
      const numbers = [...(showsPositions ? ["", "", ""] : []), ...rounded(sum), ...greekCells(sum, greeks)];
      yield {
        labels: [name, ...(currency === undefined ? [] : [""])],
        numbers,
        note: noteOf(sum),
        isTotal: i === 0 || level === "total",
      };
    }
  });
  const positionTitles = showsPositions ? ["quantity", `position ${currency}`, "±"] : [];
  const numbers = ["value", "stdError", ...positionTitles, ...[...greeks, ...biases].flatMap((name) => [name, "±"])];
  return tableLines({ labels: ["id", ...(currency === undefined ? [] : ["currency"])], numbers }, lines);
}
