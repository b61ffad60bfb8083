import { invalid } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import type { MarketTrade, Trade } from "../pricing/price.js";
import type { BookRow, BookSettings, BookStream } from "./book.js";
import { type Cell, ColumnNames, isSide } from "./columns.js";
import { type JsonSpan, JsonText } from "./json-text.js";
import { sideOf } from "./position.js";
import { joinSettings } from "./settings.js";
import { checkRowCount } from "./table.js";
import { TradeReader } from "./trade-reader.js";
import { isBlank } from "./values.js";

/** An object, or a list of objects. A title such as "[Draft]" is neither. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\/\/.*\s*)?(\{\s*["}]|\[\s*[{\]])/.test(text);
}

function counted(spans: Iterable<JsonSpan>): JsonSpan[] {
  const list: JsonSpan[] = [];
  for (const span of spans) checkRowCount(list.push(span));
  return list;
}

/** Where each trade is, and what stands beside the trades. */
function layoutOf(json: JsonText): { trades: JsonSpan[]; beside: Record<string, unknown> } {
  const roots = counted(json.roots());
  if (roots.length > 1) return { trades: roots, beside: {} };
  if (json.opener(roots[0]) === "[") return { trades: counted(json.parts(roots[0])), beside: {} };
  const parts = [...json.parts(roots[0])];
  const members = new Map(parts.flatMap((name, i) => (i % 2 ? [] : [[json.parse(name) as string, parts[i + 1]]])));
  if (members.has("product")) return { trades: roots, beside: {} };
  const list = members.get("trades");
  if (!list || json.opener(list) !== "[") {
    throw invalid("trades", list && json.parse(list), "a list of trades", "invalid-book");
  }
  return { trades: counted(json.parts(list)), beside: json.parse(roots[0], list) as Record<string, unknown> };
}

function idOf(value: unknown): string | false {
  return typeof value === "string" ? value.trim().normalize() : typeof value === "number" && String(value);
}

/** Reads the argument of `priceBook`, a list of trades, or JSON Lines. A trade may be flat, with a CSV row's names. */
export function readJsonBook(text: string, given: BookSettings): BookStream {
  const json = new JsonText(text, "The book");
  const { trades, beside } = layoutOf(json);
  const { settings, ...book } = joinSettings(given, beside);
  const names = new ColumnNames(settings);
  const reader = new TradeReader(settings, names);

  function* rows(): Generator<BookRow<Trade | MarketTrade>> {
    const ignored = new Set<string>();
    for (const [index, span] of trades.entries()) {
      const trade = json.parse(span);
      const entries = isRecord(trade) ? Object.entries(trade) : [];
      const id = entries.find(([name]) => names.columnNamed(name)?.name === "id")?.[1];
      yield reader.row(idOf(id) || String(index + 1), json.lineAt(span.start), () => {
        if (!isRecord(trade)) throw invalid("A trade", trade, "an object with a model and a product", "invalid-book");
        const cells: Cell[] = [];
        names.columnsOf(Object.keys(trade)).forEach((column, i) => {
          const [name, value] = entries[i];
          if (!column || (isSide(column) && !hasSides(name))) ignored.add(name);
          else if (!isBlank(value)) cells.push([column, value]);
        });
        return cells;
      });
    }
    book.notices.push(...names.ignored(ignored), ...reader.notices);
  }

  const sides = new Map<string, boolean>();
  /** Whether any trade has a buy or a sell under this name. */
  function hasSides(name: string): boolean {
    const namesSide = (span: JsonSpan): boolean =>
      sideOf((json.parse(span) as Record<string, unknown>)?.[name]) !== undefined;
    if (!sides.has(name)) sides.set(name, trades.some(namesSide));
    return sides.get(name)!;
  }

  return { ...book, rows: rows() };
}
