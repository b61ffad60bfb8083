import { element } from "./dom.js";
import { withError } from "./format.js";

type Cell = Node | string | undefined;

/** A value, with its standard error in a quieter style. */
export function estimateCell(estimate: { value: number; stdError: number } | undefined): Cell {
  if (!estimate) return undefined;
  const [value, error] = withError(estimate);
  return element("span", {}, value, estimate.stdError > 0 && element("small", {}, ` ± ${error}`));
}

/** A row whose first cell names it. */
export function row([name, ...cells]: Cell[], kind = ""): HTMLElement {
  const heading = element("th", { scope: "row" }, name);
  return element("tr", { class: kind }, heading, ...cells.map((cell) => element("td", {}, cell)));
}

/** A row for a sentence about the row above it. */
export function remarkRow(columns: number, ...content: Node[]): HTMLElement {
  const cell = element("td", { colspan: String(columns) }, element("div", {}, ...content));
  return element("tr", { class: "remark" }, cell);
}

/** A table that scrolls by itself where it does not fit. */
export function table(titles: string[], rows: HTMLElement[]): HTMLElement {
  const head = element(
    "thead",
    {},
    element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title))),
  );
  return element("div", { class: "scroll", tabindex: "0" }, element("table", {}, head, element("tbody", {}, ...rows)));
}
