import type { TradeResult } from "wasmonte";
import { element } from "../ui/dom.js";
import { label, withError } from "../ui/format.js";

type Greek = Record<"value" | "stdError", number | number[]>;

/** A result's Greeks as text, with one member for each asset. */
export function greeksOf(result: object): Record<string, string> {
  const { greeks = {} } = result as { greeks?: Record<string, Greek> };
  const text = ({ value, stdError }: Greek): string =>
    [value]
      .flat()
      .map((x, i) => withError({ value: x, stdError: [stdError].flat()[i] }).join(" ± "))
      .join(", ");
  return Object.fromEntries(Object.entries(greeks).map(([name, greek]) => [name, text(greek)]));
}

/** `lines` are those of the file, for the rows that have an error. */
export function resultsTable(
  trades: readonly TradeResult[],
  lines: readonly (number | undefined)[],
  total?: TradeResult,
): HTMLElement {
  const greeks = [...new Set(trades.flatMap((trade) => Object.keys(greeksOf(trade))))];
  const titles = ["Trade", "Value", "Standard error", ...greeks.map(label)].map((title) =>
    element("th", { scope: "col" }, title),
  );

  function row(trade: TradeResult, line?: number): HTMLElement {
    const id = element("td", {}, String(trade.id));
    if (trade.error) {
      const message = `${line ? `Line ${line}: ` : ""}${trade.error.message}`;
      return element(
        "tr",
        {},
        id,
        element("td", { colspan: String(titles.length), class: "text" }, element("span", { class: "error" }, message)),
      );
    }
    const own = greeksOf(trade);
    const numbers = [...withError(trade), ...greeks.map((name) => own[name])].map((text) => element("td", {}, text));
    const warnings = trade.warnings.map(({ code, message }) =>
      element("div", { class: "warning", title: message }, code),
    );
    return element("tr", {}, id, ...numbers, element("td", { class: "text" }, ...warnings));
  }

  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...titles, element("th", { scope: "col", class: "text" }, "Warnings"))),
    element("tbody", {}, ...trades.map((trade, i) => row(trade, lines[i]))),
    total && element("tfoot", {}, row(total)),
  );
}
