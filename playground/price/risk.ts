// A book's risk: its value and Greeks by underlying, and a ladder.
import type { BookResult, BookTotal, GreekName, Scenario, Sensitivity, TotalGreek } from "wasmonte";
import { Chart, colour, line } from "../ui/chart.js";
import { card, element, note } from "../ui/dom.js";
import { brief, label } from "../ui/format.js";
import { estimateCell, row, table } from "../ui/table.js";
import { greekCell, greekTitle } from "./greeks.js";

/** What a ladder can move, and its rungs if none are typed. */
export const LADDERS = {
  spot: { title: "Relative move of every spot", moves: [-0.2, -0.1, -0.05, 0.05, 0.1, 0.2] },
  volatility: { title: "Added to every volatility", moves: [-0.05, -0.02, 0.02, 0.05, 0.1] },
  rate: { title: "Added to every interest rate", moves: [-0.01, -0.005, 0.005, 0.01] },
};

export interface Ladder {
  input: keyof typeof LADDERS;
  moves: number[];
}

export function scenariosOf({ input, moves }: Ladder): Scenario[] {
  return moves.map((move) => ({ name: `${move > 0 ? "+" : ""}${brief(100 * move)}%`, [input]: move }));
}

function greekOf(sum: BookTotal | undefined, name: string): TotalGreek | undefined {
  return sum?.greeks?.[name as GreekName];
}

/** The deltas of different underlyings are in different units, so each keeps its name. */
function summedCell(sum: BookTotal | undefined, name: string): HTMLElement | undefined {
  const parts = Object.entries(greekOf(sum, name)?.byUnderlying ?? {});
  if (parts.length < 2 || name === "vega") return greekCell(name, greekOf(sum, name));
  return element(
    "div",
    {},
    ...parts.map(([asset, part]) => element("div", {}, element("small", {}, `${asset} `), estimateCell(part))),
  );
}

/** By underlying, a basket's value has a row of its own, and its Greeks go to each of its underlyings. */
function riskRows({ total, groups = {} }: BookResult, byUnderlying: boolean, greeks: string[]): HTMLElement[] {
  const partsOf = (name: string): Record<string, Sensitivity> | undefined =>
    byUnderlying ? greekOf(total, name)?.byUnderlying : undefined;
  const names = new Set([...greeks.flatMap((name) => Object.keys(partsOf(name) ?? {})), ...Object.keys(groups)]);
  const rows = [...names].map((group) => {
    const cells = greeks.map((name) =>
      partsOf(name) ? greekCell(name, partsOf(name)![group]) : summedCell(groups[group], name),
    );
    return row([group, estimateCell(groups[group]), ...cells]);
  });
  const totals = greeks.map((name) => (partsOf(name) && name !== "vega" ? undefined : summedCell(total, name)));
  return total ? [...rows, row(["Total", estimateCell(total), ...totals], "total")] : rows;
}

export class RiskCards {
  readonly nodes: HTMLElement[];
  private readonly groups = element("div", { class: "notes" });
  private readonly rungs = element("div", { class: "notes" });
  private readonly chart: Chart;

  constructor(leaving: AbortSignal) {
    this.chart = new Chart("The change in the book's value at each rung of the ladder", 220, leaving);
    this.nodes = [card("Risk by underlying", [], this.groups), card("Ladder", [], this.chart.node, this.rungs)];
  }

  hide(): void {
    for (const node of this.nodes) node.hidden = true;
  }

  /** With no `ladder`, any scenarios are the book's own. */
  show(result: BookResult, groupBy: string | undefined, ladder: Ladder | undefined, asked: boolean): void {
    this.nodes[0].hidden = !result.groups && !result.total?.greeks;
    this.nodes[1].hidden = !asked && !result.scenarios;
    this.showGroups(result, groupBy);
    this.showLadder(result, ladder);
  }

  private showGroups(result: BookResult, groupBy = "underlying"): void {
    const { total, groups = {}, currency } = result;
    const greeks = [...new Set([total, ...Object.values(groups)].flatMap((sum) => Object.keys(sum?.greeks ?? {})))];
    this.nodes[0].querySelector("h2")!.textContent = `Risk by ${groupBy}`;
    this.groups.replaceChildren(
      table(
        [label(groupBy), `Value${currency ? ` (${currency})` : ""}`, ...greeks.map(greekTitle)],
        riskRows(result, groupBy === "underlying", greeks),
      ),
      note(
        `${total ? "" : "Groups with a failed trade are left out. "}Delta and gamma are for a move of 1 in the spot. ± is the simulation's standard error.`,
      ),
    );
  }

  private showLadder({ scenarios }: BookResult, ladder: Ladder | undefined): void {
    this.nodes[1].querySelector("h2")!.textContent = ladder ? "Ladder: change in value" : "The book's own scenarios";
    this.chart.node.hidden = !scenarios || !ladder;
    if (!scenarios) return this.rungs.replaceChildren(note("A ladder needs every trade to have a price."));
    const names = Object.keys(scenarios[0]?.groups ?? {});
    const rows = scenarios.map(({ name, change, groups = {} }) =>
      row([name, estimateCell(change), ...names.map((group) => estimateCell(groups[group]))]),
    );
    this.rungs.replaceChildren(table([ladder ? "Move" : "Scenario", "Whole book", ...names], rows));
    if (!ladder) return;

    const points = new Map([
      [0, 0],
      ...ladder.moves.map((move, i) => [100 * move, scenarios[i].change.value] as const),
    ]);
    const moves = [...points.keys()].sort((a, b) => a - b);
    const curve = {
      ...line("accent", 2),
      fill: () => colour("accent", 0.12),
      points: { show: true, size: 7, fill: () => colour("accent") },
    };
    this.chart.reset({ series: [curve], xLabel: LADDERS[ladder.input].title, xSuffix: "%" }, [
      moves,
      moves.map((move) => points.get(move)!),
    ]);
  }
}
