// A local volatility for every spot and time, as the user writes it: an expression or a grid.
import { expressionField, type Scope } from "../../expression/index.js";
import { type BadEntry, either, listOf, shaped, withUnit } from "../../validation/fields.js";
import { agedText } from "./coefficients.js";
import { MAX_VOLATILITY, priceField, risingField, signedTimeField, volatilityField } from "./fields.js";

const MAX_LINES = 1000;

/** `values[i][j]` is the volatility at `times[i]` and `spots[j]`. It is linear between them, and level beyond. */
export interface VolatilityGrid {
  times: readonly number[];
  spots: readonly number[];
  values: readonly (readonly number[])[];
}

type Parameters = Readonly<Record<string, number>> | undefined;

function wrongLength({ times, spots, values }: VolatilityGrid): BadEntry | undefined {
  if (spots.length < 2) return { path: ".spots.length", value: spots.length, expected: "at least 2" };
  if (values.length !== times.length) {
    return { path: ".values.length", value: values.length, expected: `${times.length}, one row for each time` };
  }
  const row = values.findIndex(({ length }) => length !== spots.length);
  const expected = `${spots.length}, one for each spot`;
  return row < 0 ? undefined : { path: `.values[${row}].length`, value: values[row].length, expected };
}

/** An expression in `S` and `t`, or a `VolatilityGrid`. */
export const surfaceField = either(
  withUnit("volatility", expressionField()),
  shaped<VolatilityGrid>(
    `a grid { times, spots, values } of 1 to ${MAX_LINES} rising times and 2 to ${MAX_LINES} rising spots, whose values are a row for each time of a volatility from 0 to ${MAX_VOLATILITY} for each spot`,
    {
      times: risingField(signedTimeField, MAX_LINES),
      spots: risingField(priceField, MAX_LINES),
      values: listOf(listOf(volatilityField, MAX_LINES), MAX_LINES),
    },
    wrongLength,
  ),
);

/** The names that a surface's expression may use. */
export function surfaceScope(parameters: Parameters): Scope & { variables: string[]; field: string } {
  return { variables: ["S", "t"], parameters, field: "model.volatility" };
}

/** A parallel shift. */
export function raisedSurface(volatility: string | VolatilityGrid, by: number): string | VolatilityGrid {
  if (typeof volatility === "string") return `abs(${volatility}) + ${by}`;
  return { ...volatility, values: volatility.values.map((row) => row.map((value) => value + by)) };
}

/** The surface as it is seen `by` years from now. */
export function agedSurface(
  volatility: string | VolatilityGrid,
  parameters: Parameters,
  by: number,
): string | VolatilityGrid {
  if (typeof volatility === "string") return agedText(volatility, surfaceScope(parameters), by);
  return { ...volatility, times: volatility.times.map((time) => time - by) };
}
