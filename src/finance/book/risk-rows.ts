// A book's risk as one long table, made a row at a time.
import type { BookTotal, Sensitivity, TotalGreek, TradePrice } from "../pricing/results.js";
import { flatGreeks } from "./greek-columns.js";
import type { StreamedRows } from "./price-rows.js";
import { lazily, type Sheet } from "./sheet.js";

/** A trade's figures are for one unit, in its own currency. The others are for the positions held, in the market's. */
export interface RiskRow extends Sensitivity {
  level: "trade" | "group" | "total";
  name: string;
  /** An input's path, or such as `value`, `greeks.delta`, `scenarios.crash` or `valueAtRisk.0.99`. */
  input: string;
  quantity?: number;
  currency?: string;
}

/** The total, or else the partial total, and then each group's. */
export function totalsOf({
  total,
  partialTotal,
  groups = {},
}: StreamedRows): { level: "total" | "group"; name: string; sum: BookTotal }[] {
  const whole = total ? { name: "total", sum: total } : partialTotal && { name: "partial total", sum: partialTotal };
  return [
    ...(whole ? [{ level: "total" as const, ...whole }] : []),
    ...Object.entries(groups).map(([name, sum]) => ({ level: "group" as const, name, sum })),
  ];
}

/** The Greeks and sensitivities of a trade or a total, by their names as inputs. */
export function* derivativesOf(priced: TradePrice | BookTotal): Generator<[input: string, Sensitivity]> {
  for (const [name, greek] of flatGreeks(priced)) {
    yield [`greeks.${name}`, greek];
    for (const [underlying, part] of Object.entries((greek as TotalGreek).byUnderlying ?? {}))
      yield [`greeks.${name}.${underlying}`, part];
  }
  yield* Object.entries(priced.sensitivities ?? {});
}

export function* riskRows(result: StreamedRows): Generator<RiskRow> {
  function row(level: RiskRow["level"], name: string, input: string, { value, stdError }: Sensitivity): RiskRow {
    return { level, name, input, value, stdError, quantity: undefined, currency: result.currency };
  }
  for (const { level, name, sum } of totalsOf(result)) {
    yield row(level, name, "value", sum);
    for (const [input, figure] of derivativesOf(sum)) yield row(level, name, input, figure);
  }
  for (const { level: at, groups = {}, ...whole } of result.tailRisk ?? []) {
    for (const measure of ["valueAtRisk", "expectedShortfall"] as const) {
      yield row("total", "total", `${measure}.${at}`, whole[measure]);
      for (const [name, own] of Object.entries(groups)) yield row("group", name, `${measure}.${at}`, own[measure]);
    }
  }
  for (const { name: scenario, change, groups = {} } of result.scenarios ?? []) {
    yield row("total", "total", `scenarios.${scenario}`, change);
    for (const [name, own] of Object.entries(groups)) yield row("group", name, `scenarios.${scenario}`, own);
  }
  for (const trade of result.trades) {
    if (trade.error) continue;
    const { id, quantity, currency } = trade;
    for (const [input, { value, stdError }] of derivativesOf(trade)) {
      yield { level: "trade", name: String(id), input, value, stdError, quantity, currency };
    }
  }
}

export function riskSheet(result: StreamedRows): Sheet {
  const columns = ["level", "name", "input", "value", "stdError", "quantity", "currency"] as const;
  const rows = lazily(function* () {
    for (const row of riskRows(result)) yield columns.map((column) => row[column]);
  });
  return { name: "Risk", columns: [...columns], rows };
}
