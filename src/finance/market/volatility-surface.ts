// A volatility for every spot and time, as an expression or a grid.
import { invalid } from "../../errors.js";
import { compileExpressions, expressionField, freeVariables, parseExpression } from "../../expression/index.js";
import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { LANES } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import { countUpTo } from "../../numerics/sorted.js";
import { either, field, isRecord, listOf, withUnit } from "../../validation/fields.js";
import { agedText, isZeroTree } from "./coefficients.js";
import { MAX_VOLATILITY, priceField, risingField, timeField, volatilityField } from "./fields.js";

const MAX_LINES = 1000;
const FIELD = "model.volatility";
/** What stands for today. Steps read the surface at their middles, so one like 1 / √t is sound. */
export const ONE_DAY = 1 / 365;
const VARIABLES = ["S", "t"];

/** `values[i][j]` is the volatility at `times[i]` and `spots[j]`. It is linear between them, and level beyond. */
export interface VolatilityGrid {
  times: readonly number[];
  spots: readonly number[];
  values: readonly (readonly number[])[];
}

type Parameters = Readonly<Record<string, number>> | undefined;

const gridParts = {
  times: risingField(timeField, MAX_LINES),
  spots: risingField(priceField, MAX_LINES),
  values: listOf(listOf(volatilityField, MAX_LINES), MAX_LINES),
};

function isGrid(x: unknown): boolean {
  if (!isRecord(x) || Object.keys(x).length !== 3) return false;
  if (!Object.entries(gridParts).every(([name, part]) => part.accepts(x[name]))) return false;
  const { times, spots, values } = x as unknown as VolatilityGrid;
  return spots.length > 1 && values.length === times.length && values.every((row) => row.length === spots.length);
}

export const surfaceField = either(
  withUnit("volatility", expressionField()),
  field<VolatilityGrid>(
    {
      kinds: ["object"],
      expected: `a grid { times, spots, values } of 1 to ${MAX_LINES} rising times and 2 to ${MAX_LINES} rising spots, whose values are a row for each time of a volatility from 0 to ${MAX_VOLATILITY} for each spot`,
    },
    isGrid,
  ),
);

export interface Surface {
  /** Whether it is zero everywhere, and whether it is the same everywhere. */
  zero: boolean;
  level: boolean;
  /** Returns the function that writes the volatilities of a row of spots, for use in the current scope. */
  open(kernel: Kernel, count: number): (spots: Address, time: number, out: Address) => void;
}

function expressionSurface(text: string, parameters: Parameters, spot: number): Surface {
  const tree = parseExpression(text, { variables: VARIABLES, parameters, field: FIELD });
  const program = compileExpressions(tree, VARIABLES);
  const today = program.evaluate(spot, ONE_DAY);
  if (!(today >= 0 && today <= MAX_VOLATILITY)) {
    throw invalid(FIELD, today, `from 0 to ${MAX_VOLATILITY} at today's spot`, "invalid-expression");
  }
  return {
    zero: isZeroTree(tree),
    level: freeVariables(tree).length === 0,
    open(kernel, count) {
      const times = kernel.allocate(LANES);
      return (spots, time, out) => {
        kernel.view(times, LANES).fill(time);
        program.evaluateBlock(kernel, [spots, times], [out], count);
      };
    },
  };
}

function gridSurface({ times, spots: knots, values }: VolatilityGrid): Surface {
  const size = knots.length;
  const all = Float64Array.from(values.flat());
  const [knotTable, valueTable] = [new Table(Float64Array.from(knots)), new Table(all)];
  return {
    zero: all.every((value) => value === 0),
    level: all.every((value) => value === all[0]),
    open(kernel, count) {
      const smile = kernel.allocate(size);
      const lineAt = (line: number): Address => doubleAt(valueTable.address(kernel), size * line);
      return (spots, time, out) => {
        const passed = countUpTo(times, time);
        const [before, after] = [Math.max(passed - 1, 0), Math.min(passed, times.length - 1)];
        const share = after > before ? (time - times[before]) / (times[after] - times[before]) : 0;
        kernel.wasm.mixRows(lineAt(before), lineAt(after), smile, size, 1 - share, share, 0);
        kernel.wasm.interpolateRow(spots, out, count, knotTable.address(kernel), smile, size);
      };
    },
  };
}

export function surfaceOf(volatility: string | VolatilityGrid, parameters: Parameters, spot: number): Surface {
  return typeof volatility === "string" ? expressionSurface(volatility, parameters, spot) : gridSurface(volatility);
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
  if (typeof volatility === "string")
    return agedText(volatility, { variables: VARIABLES, parameters, field: FIELD }, by);
  return { ...volatility, times: volatility.times.map((time) => time - by) };
}
