// The table of a book's trades.
import type { Greek } from "wasmonte";
import type { Book, RowResult } from "wasmonte/book";
import { element, note, warningNotes } from "../ui/dom.js";
import { estimateCell, remarkRow, row, table } from "../ui/table.js";
import { greekCell, greekTitle } from "./greeks.js";

const MOST_ROWS = 500;

function amount(x: number | undefined): string | undefined {
  return x?.toLocaleString("en", { maximumFractionDigits: Math.abs(x) >= 1000 ? 0 : 2 });
}

/** Failed trades come first, so that none is hidden in a long book. `reword` is for their messages. */
export function tradesTable(
  trades: readonly RowResult[],
  rows: Book<unknown>["rows"],
  reword: (message: string) => string,
): HTMLElement[] {
  const rank = ({ error }: RowResult): number => (error ? 0 : 1);
  const indices = [...trades.keys()].sort((a, b) => rank(trades[a]) - rank(trades[b]));
  const shown = indices.slice(0, MOST_ROWS);
  const hasWarning = (i: number): boolean => !trades[i].error && trades[i].warnings.length > 0;
  const greeksOf = (trade: RowResult): Record<string, Greek> => (!trade.error && trade.greeks) || {};
  const greeks = [...new Set(shown.flatMap((i) => Object.keys(greeksOf(trades[i]))))];
  const titles = ["Trade", "Quantity", "Price", "Position", ...greeks.map(greekTitle)];

  function rowsOf(i: number): HTMLElement[] {
    const trade = trades[i];
    const id = String(trade.id);
    if (trade.error) {
      const message = `${rows[i].line ? `Line ${rows[i].line}: ` : ""}${reword(trade.error.message)}`;
      const blank = row([id, amount(trade.quantity), "failed", ...titles.slice(3).map(() => "")], "remarked");
      return [blank, remarkRow(titles.length, note(message, "error"))];
    }
    const position = element(
      "span",
      {},
      amount(trade.positionValue),
      element("small", {}, trade.currency && ` ${trade.currency}`),
    );
    const own = greeks.map((name) => greekCell(name, greeksOf(trade)[name]));
    const numbers = row(
      [id, amount(trade.quantity), estimateCell(trade), position, ...own],
      hasWarning(i) ? "remarked" : "",
    );
    if (!hasWarning(i)) return [numbers];
    const codes = [...new Set(trade.warnings.map(({ code }) => code.replaceAll("-", " ")))];
    const fold = element(
      "details",
      { class: "warning" },
      element("summary", {}, `${codes.length > 1 ? "Warnings" : "Warning"}: ${codes.join(", ")}`),
      ...warningNotes(trade.warnings, reword),
    );
    return [numbers, remarkRow(titles.length, fold)];
  }

  const hidden = indices.slice(MOST_ROWS);
  const warned = hidden.filter(hasWarning).length;
  const cut = `The table shows ${MOST_ROWS} trades. The downloads also have the other ${hidden.length}`;
  const remark = hidden.length > 0 ? [note(`${cut}${warned > 0 ? `, of which ${warned} have warnings` : ""}.`)] : [];
  return [...remark, table(titles, shown.flatMap(rowsOf))];
}
