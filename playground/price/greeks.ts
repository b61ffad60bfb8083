// Greeks in the units that a desk quotes them in.
import type { Greek, Sensitivity } from "wasmonte";
import { element } from "../ui/dom.js";
import { label } from "../ui/format.js";
import { estimateCell } from "../ui/table.js";

/** The library's vega and rho are for a change of 1, and its theta for a year. */
const UNITS: Record<string, { words: string; divisor: number }> = {
  vega: { words: "for 1%", divisor: 100 },
  rho: { words: "for 1%", divisor: 100 },
  theta: { words: "a day", divisor: 365 },
};

export function greekTitle(name: string): string {
  return name in UNITS ? `${label(name)} (${UNITS[name].words})` : label(name);
}

/** One estimate for each asset. */
export function entriesOf(name: string, { value, stdError }: Greek): Sensitivity[] {
  const divisor = UNITS[name]?.divisor ?? 1;
  return [value].flat().map((x, i) => ({ value: x / divisor, stdError: [stdError].flat()[i] / divisor }));
}

export function greekCell(name: string, greek: Greek | undefined): HTMLElement | undefined {
  return greek && element("div", {}, ...entriesOf(name, greek).map((entry) => element("div", {}, estimateCell(entry))));
}
