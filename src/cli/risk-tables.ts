// A book's risk for a person to read. The long table has the rest.
import type { StreamedRows } from "../finance/book/price-rows.js";
import { derivativesOf, riskRows, totalsOf } from "../finance/book/risk-rows.js";
import { lazily } from "../finance/book/sheet.js";
import type { BookTailRisk } from "../finance/book/value-at-risk.js";
import type { ScenarioResult, Sensitivity } from "../finance/pricing/results.js";
import { type ScenarioLadder, shownAmount } from "./ladder.js";
import { rounded, tableLines } from "./table.js";

const WORST_SHOWN = 5;

function titled(names: readonly string[]): string[] {
  return names.flatMap((name) => [name, "±"]);
}

/** A line for each input, and a column for the total and for each group. */
function derivativeTable(result: StreamedRows): Iterable<string> | undefined {
  const totals = totalsOf(result);
  const columns = totals.map(({ sum }) => new Map(derivativesOf(sum)));
  // The table of prices has the Greeks' sums.
  const inputs = [...(columns[0]?.keys() ?? [])].filter((input) => !/^greeks\.\w+$/.test(input));
  const lines = inputs.map((input) => ({
    labels: [input],
    numbers: columns.flatMap((column) => rounded(column.get(input))),
  }));
  return lines.length > 0
    ? tableLines({ labels: ["input"], numbers: titled(totals.map(({ name }) => name)) }, lines)
    : undefined;
}

function scenarioTable(title: string, scenarios: readonly ScenarioResult[]): Iterable<string> {
  const groups = Object.keys(scenarios[0].groups ?? {});
  const lines = scenarios.map(({ name, change, groups: own }) => ({
    labels: [name],
    numbers: [change, ...groups.map((group) => own![group])].flatMap(rounded),
  }));
  return tableLines({ labels: [title], numbers: titled(["change", ...groups]) }, lines);
}

/** The total's change, with the first axis down the side and the second across the top. */
function ladderTable(ladder: ScenarioLadder, scenarios: readonly ScenarioResult[]): Iterable<string> {
  const [[down, rows], [across, columns]] = Object.entries(ladder);
  const lines = rows.map((amount, i) => ({
    labels: [shownAmount(down, amount)],
    numbers: columns.flatMap((_, j) => rounded(scenarios[i * columns.length + j].change)),
  }));
  const titles = columns.map((amount) => shownAmount(across, amount));
  return tableLines({ labels: [`${down} \\ ${across}`], numbers: titled(titles) }, lines);
}

function tailTable(risks: readonly BookTailRisk[]): Iterable<string> {
  const groups = Object.keys(risks[0].groups ?? {});
  const lines = risks.flatMap((risk) =>
    (["valueAtRisk", "expectedShortfall"] as const).map((measure) => {
      const figures: Sensitivity[] = [risk, ...groups.map((group) => risk.groups![group])].map((each) => each[measure]);
      return { labels: [`${measure} ${risk.level}`], numbers: figures.flatMap(rounded) };
    }),
  );
  return tableLines({ labels: ["loss"], numbers: titled(["total", ...groups]) }, lines);
}

/** The tables that follow the prices, each after an empty line. */
export function* riskTables(result: StreamedRows, ladder: ScenarioLadder = {}): Generator<string> {
  const { scenarios = [], tailRisk } = result;
  const tables = [derivativeTable(result)];
  if (tailRisk) {
    const worst = [...scenarios].sort((a, b) => a.change.value - b.change.value).slice(0, WORST_SHOWN);
    tables.push(scenarioTable("worst scenarios", worst), tailTable(tailRisk));
  } else if (scenarios.length > 0) {
    tables.push(
      Object.keys(ladder).length === 2 ? ladderTable(ladder, scenarios) : scenarioTable("scenario", scenarios),
    );
  }
  for (const table of tables) {
    if (table) yield "\n";
    yield* table ?? [];
  }
}

/** The long table, aligned. */
export function longRiskTable(result: StreamedRows): Iterable<string> {
  const lines = lazily(function* () {
    for (const row of riskRows(result)) yield { labels: [row.level, row.name, row.input], numbers: rounded(row) };
  });
  return tableLines({ labels: ["level", "name", "input"], numbers: ["value", "stdError"] }, lines);
}
