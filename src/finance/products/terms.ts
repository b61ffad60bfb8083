// Terms that many contracts have.
import { invalid, WasmonteError } from "../../errors.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import { ROUNDING } from "../../statistics/estimate.js";
import { either, type Field, listOf, oneOf, whole } from "../../validation/fields.js";
import { amountField, MAX_STEPS, timeField } from "../market/fields.js";
import type { Model } from "../models/model.js";
import type { Paths } from "../models/paths.js";

export type Right = "call" | "put";

export const optionFields = {
  /** A call pays when the underlying ends above the strike, and a put when it ends below. */
  right: oneOf<Right>(["call", "put"]),
  /** In the underlying's units. */
  strike: amountField,
  /** Years from today, up to 100. */
  maturity: timeField,
};

export function signOf(right: Right): number {
  return right === "call" ? 1 : -1;
}

/** A count n, which means the times maturity · i / n for i = 1..n, or a list of times. */
export function scheduleField(fewest = 1): Field<number | readonly number[]> {
  return either(whole({ min: fewest, max: MAX_STEPS }), listOf(timeField, MAX_STEPS, fewest));
}

export const monitoringField = either(oneOf(["continuous"]), scheduleField());

export function scheduleTimes(
  schedule: number | readonly number[],
  maturity: number,
  field: string,
): readonly number[] {
  if (typeof schedule === "number") {
    // maturity · n / n can round to another number.
    return Array.from({ length: schedule }, (_, i) =>
      i + 1 === schedule ? maturity : (maturity * (i + 1)) / schedule,
    );
  }
  // 3 × 0.1 is past 0.3 by rounding alone.
  const times = schedule.map((time) => (time > maturity && time <= maturity * (1 + ROUNDING) ? maturity : time));
  const wrong = times.findIndex((time, i) => time > maturity || time <= times[i - 1]);
  if (wrong >= 0) {
    const expected = `later than the time before it, and no later than the maturity, ${maturity}`;
    throw invalid(`product.${field}[${wrong}]`, schedule[wrong], expected);
  }
  return times;
}

export function requireOneAsset({ spots }: Model, type: string): void {
  if (spots.length !== 1) {
    const message = `A product of type "${type}" is on one asset, but the model has ${spots.length}. Use a basket, or a model of one asset.`;
    throw new WasmonteError("invalid-argument", message, { field: "product.type" });
  }
}

/** A new row of what a call or a put on `underlying` pays at the time of `row`, in today's money. */
export function vanillaValue(paths: Paths, underlying: Address, row: number, right: Right, strike: number): Address {
  const { kernel, count } = paths;
  const { deflators } = paths.data;
  const known = typeof deflators !== "number";
  const out = allocateRows(kernel);
  kernel.wasm.vanillaPayoff(underlying, out, count, strike, signOf(right), known ? deflators[row] : 1);
  return known ? out : paths.discount(out, row);
}
