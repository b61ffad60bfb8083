// Historical value at risk (VaR) and expected shortfall, from equally likely scenarios.
import { invalid } from "../../errors.js";
import type { ScenarioResult, Sensitivity } from "../pricing/results.js";

/** Losses are positive. Their errors are simulation noise, and say nothing of how well the history foretells. */
export interface TailRisk {
  level: number;
  /** The loss that a share `level` of the scenarios do not exceed, and the scenario that has it. */
  valueAtRisk: Sensitivity & { scenario: string };
  /** The mean loss in the worst share 1 − `level` (Acerbi and Tasche 2002). Its error is an upper bound. */
  expectedShortfall: Sensitivity;
}

export interface BookTailRisk extends TailRisk {
  groups?: Record<string, TailRisk>;
}

/** How many scenarios lie in the tail. 100 × (1 − 0.99) is 1 but for rounding. */
function tailSize(count: number, level: number): number {
  return Number((count * (1 - level)).toPrecision(10));
}

/** Refuses a level whose tail holds less than one scenario. */
export function checkLevels(levels: readonly number[], count: number, name: string): void {
  const level = levels.find((each) => tailSize(count, each) < 1);
  if (level !== undefined) throw invalid(name, level, `at most 1 − 1/${count}, as there are ${count} scenarios`);
}

function tailRisk(changes: (Sensitivity & { scenario: string })[], level: number): TailRisk {
  const losses = changes.map((change) => ({ ...change, value: 0 - change.value })).sort((a, b) => b.value - a.value);
  const size = tailSize(losses.length, level);
  const mean = (of: "value" | "stdError"): number =>
    losses.slice(0, Math.ceil(size)).reduce((sum, loss, i) => sum + Math.min(1, size - i) * loss[of], 0) / size;
  const valueAtRisk = losses[Math.min(Math.floor(size), losses.length - 1)];
  return { level, valueAtRisk, expectedShortfall: { value: mean("value"), stdError: mean("stdError") } };
}

/** The book's figures at each level, and each group's. */
export function tailRisks(scenarios: readonly ScenarioResult[], levels: readonly number[]): BookTailRisk[] {
  const groups = Object.keys(scenarios[0].groups ?? {});
  return levels.map((level) => {
    const of = (changeIn: (scenario: ScenarioResult) => Sensitivity): TailRisk =>
      tailRisk(
        scenarios.map((each) => ({ ...changeIn(each), scenario: each.name })),
        level,
      );
    const byGroup = groups.map((name) => [name, of((scenario) => scenario.groups![name])]);
    return { ...of(({ change }) => change), ...(groups.length > 0 && { groups: Object.fromEntries(byGroup) }) };
  });
}
