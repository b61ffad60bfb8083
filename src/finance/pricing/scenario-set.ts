// The `scenarios` of a job, checked.
import * as v from "valibot";
import { invalid, show, WasmonteError } from "../../errors.js";
import { either, type Field, field, isRecord, type Range, real, text, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { suggestion } from "../../validation/suggest.js";
import type { Market, MarketData } from "../market/market.js";
import type { MarketShift } from "../market/scenario.js";

function shiftField(range: Range): Field<number | Readonly<Record<string, number>>> {
  const amount = real(range);
  const byName = field<Readonly<Record<string, number>>>(
    { kinds: ["object"], expected: "an object of such numbers by name" },
    (x) => isRecord(x) && Object.values(x).every(amount.accepts),
  );
  return either(amount, byName);
}

const scenarioSchema = v.strictObject({
  /** Comes back with the result. Default: "scenario 1", "scenario 2" and so on. */
  name: v.optional(text()),
  /** Relative: −0.2 is a fall of 20%. One number for every underlying, or numbers by underlying or currency. */
  spot: v.optional(shiftField({ above: -1, max: 100 })),
  /** Added to every volatility, which stops at 0: 0.01 is one point. One number, or numbers by underlying or currency. */
  volatility: v.optional(shiftField({ min: -5, max: 5 })),
  /** Added to every forward rate: 0.0001 is a basis point. One number, or numbers by currency. */
  rate: v.optional(shiftField({ min: -1, max: 1 })),
  /** Whole days that pass, with every curve and quote fixed in the calendar. Default: 0. */
  days: v.optional(whole({ min: 0, max: 36_500 })),
});

/** A move of the market, under which every trade is priced again. */
export type Scenario = v.InferInput<typeof scenarioSchema>;

/** A job's scenarios, as plain data that its trades share. */
export interface ScenarioSet {
  shifts: (MarketShift & { name: string })[];
  market?: Market;
  /** Whether changes are wanted in the market's currency, and so include those of exchange rates. */
  converts: boolean;
}

/** Checks the scenarios. A misspelt name would otherwise move nothing, in silence. */
export function scenarioSet(
  scenarios: readonly unknown[],
  market: MarketData | undefined,
  converts: boolean,
): ScenarioSet {
  const { curves = {}, fx = {}, underlyings = {} } = market?.given ?? {};
  const assets = Object.keys({ ...underlyings, ...fx });
  const known = { spot: assets, volatility: assets, rate: Object.keys(curves) };
  const shifts = scenarios.map((scenario, i) => {
    const { name = `scenario ${i + 1}`, ...shift } = parseOptions(scenarioSchema, scenario, `scenarios[${i}]`);
    for (const [what, names] of Object.entries(known)) {
      const [amounts, path] = [shift[what as keyof typeof known], `scenarios[${i}].${what}`];
      if (!isRecord(amounts)) continue;
      if (!market) throw invalid(path, amounts, "one number, since the job has no market to look names up in");
      const stranger = Object.keys(amounts).find((each) => !names.includes(each));
      if (stranger === undefined) continue;
      const message = `${path} names ${show(stranger)}, which the market lacks.${suggestion(stranger, names)}`;
      throw new WasmonteError("invalid-argument", message, { field: `${path}.${stranger}` });
    }
    return { name, ...shift };
  });
  return { shifts, market: market?.given as Market | undefined, converts };
}
