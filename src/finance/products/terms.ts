// Terms that many contracts have.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import { ROUNDING } from "../../statistics/estimate.js";
import { either, type Field, listOf, oneOf, whole } from "../../validation/fields.js";
import { amountField, MAX_STEPS, timeField } from "../market/fields.js";
import type { History } from "../market/history.js";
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

/** When a contract began. Only a market has the fixings that a past one needs. */
export const startField = v.optional(timeField);

/** Refuses a `start` that is still to come. */
export function requireStarted(start: number | undefined): void {
  if (start) throw invalid("product.start", start, "today or, with a market, a date in the past");
}

/** The times of a schedule that are before today, and the schedule without them. `field` is what messages call it. */
export function splitAtToday<Other extends number | string>(
  schedule: Other | readonly number[],
  field: string,
): { past: readonly number[]; future: Other | readonly number[] } {
  if (typeof schedule !== "object") return { past: [], future: schedule };
  const wrong = schedule.findIndex((time, i) => time <= schedule[i - 1]);
  if (wrong >= 0) throw invalid(`product.${field}[${wrong}]`, schedule[wrong], "later than the time before it");
  return { past: schedule.filter((time) => time < 0), future: schedule.filter((time) => time >= 0) };
}

/** The past values of the first asset that a contract has watched, in order. They are looked up only as they are read. */
export function* watchedSoFar(
  { monitoring, start = 0 }: { monitoring: v.InferOutput<typeof monitoringField>; start?: number },
  history: History,
): Generator<number> {
  if (monitoring === "continuous" && start < 0) yield* history.fixingsSince(start, 0);
  for (const time of splitAtToday(monitoring, "monitoring").past) yield history.fixing(time, 0);
}

/** `ProductType.age` of a barrier option. `outOfReach` are barriers for one whose dates are all past. */
export function agedWatch<Spec extends Parameters<typeof watchedSoFar>[0] & { knocked: boolean }>(
  spec: Spec,
  history: History,
  touches: (value: number) => boolean,
  outOfReach: Partial<Spec>,
): Spec {
  const { future } = splitAtToday(spec.monitoring, "monitoring");
  const today = { ...spec, start: undefined, monitoring: future };
  const knocked = { ...today, knocked: true, monitoring: 1 };
  if (spec.knocked) return knocked;
  for (const value of watchedSoFar(spec, history)) if (touches(value)) return knocked;
  return typeof future === "object" && future.length === 0 ? { ...today, monitoring: 1, ...outOfReach } : today;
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

export const payoutField = v.optional(amountField);

/** What an option pays at maturity: the asset against the strike, or with a `payout`, that cash if it ends in the money. */
export interface FinalPayment {
  right: Right;
  strike: number;
  payout?: number;
}

/** A new row of that, at the last row, in today's money. */
export function finalValue(paths: Paths, { right, strike, payout }: FinalPayment): Address {
  const { kernel, count, data } = paths;
  if (payout === undefined) return vanillaValue(paths, paths.spot(data.steps), data.steps, right, strike);
  const out = allocateRows(kernel);
  kernel.wasm.digitalPayoff(paths.spot(data.steps), out, count, strike, signOf(right), payout);
  return paths.discount(out, data.steps);
}
