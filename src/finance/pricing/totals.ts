// The numbers of a book's total and of its groups, and what each trade adds to which.
import { WasmonteError } from "../../errors.js";
import { entryPath } from "../market/market.js";
import { GREEK_INPUTS, type GreekName } from "../risk/greek.js";
import { isUnder } from "../risk/inputs.js";
import { NO_INPUT } from "../risk/plan.js";
import type { BookJob, Row } from "./plan-book.js";

/** Each takes half a kilobyte. */
const MOST_NUMBERS = 400_000;

/** One number of the total, or of a group. */
export type TotalName = { group?: string } & (
  | { of: "value" }
  | { of: "greek"; name: GreekName; underlying?: string }
  | { of: "sensitivity"; key: string }
  | { of: "scenario"; index: number }
);

/** A trade's number `numbers[i]`, times its weight and `factors[i]`, goes into the totals' number `targets[i]`. */
export interface TotalTerms {
  numbers: number[];
  targets: number[];
  factors: number[];
}

export interface Totals {
  names: TotalName[];
  termsOf(row: Row): TotalTerms;
}

/** A trade's numbers are its value, its Greeks, its sensitivities and its scenarios' changes. */
function namesOf(
  { terms, greekLengths = [], sensitivityKeys = [], context, fxRate = 1 }: Row,
  currency: string | undefined,
): [number, TotalName, number][] {
  const { greeks = [], sensitivities, scenarios } = terms!;
  const underlyings = context?.underlyings ?? [];
  const names: [number, TotalName, number][] = [[0, { of: "value" }, 1]];
  let number = 1;
  for (const [index, name] of greeks.entries()) {
    for (let asset = 0; asset < Math.max(greekLengths[index], 1); asset++, number++) {
      names.push([number, { of: "greek", name }, 1]);
      // All the forwards of a model of interest rates are one underlying.
      const underlying =
        greekLengths[index] === NO_INPUT ? undefined : underlyings[Math.min(asset, underlyings.length - 1)];
      if (underlying !== undefined && ["spot", "volatility"].includes(GREEK_INPUTS[name]))
        names.push([number, { of: "greek", name, underlying }, 1]);
    }
  }
  for (const key of sensitivityKeys) names.push([number++, { of: "sensitivity", key }, 1]);
  scenarios?.shifts.forEach((_, index) => names.push([number++, { of: "scenario", index }, 1]));
  if (sensitivities && context?.currency !== currency && !context?.expired) {
    // The total converts the trade's value at this rate.
    const key = `${entryPath("market.fx", context!.currency!)}.spot`;
    if (sensitivities.prefixes?.some((prefix) => isUnder(key, prefix)) ?? true)
      names.push([0, { of: "sensitivity", key }, 1 / fxRate]);
  }
  return names;
}

function planTotals({ rows, totalled, currency }: BookJob): Totals {
  const names: TotalName[] = [];
  const places = new Map<string, number>();
  const placeOf = (name: TotalName): number => {
    const key = JSON.stringify(name);
    return places.get(key) ?? places.set(key, names.push(name) - 1).get(key)!;
  };
  // Rows share their lists and their contexts, so few differ in these.
  const ids = new Map<unknown, number>();
  const idOf = (part: unknown): number => ids.get(part) ?? ids.set(part, ids.size).size - 1;
  const known = new Map<string, TotalTerms>();

  function termsOf(row: Row): TotalTerms {
    const { group, context, greekLengths, sensitivityKeys } = row;
    const key = `${idOf(group)} ${idOf(context)} ${idOf(greekLengths)} ${idOf(sensitivityKeys)}`;
    if (known.has(key)) return known.get(key)!;
    const own = totalled ? namesOf(row, context?.currency === undefined ? undefined : currency) : [];
    const all =
      group === undefined
        ? own
        : [...own, ...own.map(([number, name, factor]) => [number, { group, ...name }, factor] as const)];
    const terms = {
      numbers: all.map(([number]) => number),
      targets: all.map(([, name]) => placeOf(name)),
      factors: all.map(([, , factor]) => factor),
    };
    if (names.length > MOST_NUMBERS) {
      const message = `The total and the groups have more than ${MOST_NUMBERS} numbers between them. Use fewer groups, sensitivities or scenarios.`;
      throw new WasmonteError("limit-exceeded", message, { field: "groupBy" });
    }
    return known.set(key, terms).get(key)!;
  }
  // Numbering them in the order of the rows lets a checkpoint find them again.
  for (const row of rows) if (row.terms) termsOf(row);
  return { names, termsOf };
}

const known = /* @__PURE__ */ new WeakMap<readonly Row[], Totals>();

export function totalsOf(job: BookJob): Totals {
  return known.get(job.rows) ?? known.set(job.rows, planTotals(job)).get(job.rows)!;
}
