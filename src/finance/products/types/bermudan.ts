import * as v from "valibot";
import { invalid } from "../../../errors.js";
import { rowAt } from "../../../kernel/rows.js";
import { square } from "../../../numerics/elementary.js";
import { whole } from "../../../validation/fields.js";
import { cumDividendTime } from "../../models/dividends.js";
import { rowsOf } from "../../models/grid.js";
import type { Model } from "../../models/model.js";
import { basketFields, basketOf } from "../baskets.js";
import { vanillaControls } from "../controls.js";
import { type EarlyExercise, MAX_EXERCISES, MAX_STATES, type ProductType } from "../product.js";
import { optionFields, scheduleField, scheduleTimes, splitAtToday, vanillaValue } from "../terms.js";
import { vanillaAdjoint } from "../vanilla.js";

/** Times a date, the last moment before it. */
const EVE = 1 - 1e-9;

const bermudanSchema = v.strictObject({
  ...optionFields,
  /** Up to 1,000: a count of evenly spaced dates that end at maturity, or their times. Maturity is always one. */
  exercises: scheduleField(),
  ...basketFields,
});

const americanSchema = v.strictObject({
  ...optionFields,
  /** How many dates, closer together near today, stand in for exercise at any time. Default: 128. */
  exercises: v.optional(whole({ min: 1, max: MAX_EXERCISES }), 128),
  ...basketFields,
});

type Spec = v.InferOutput<typeof bermudanSchema>;

function exerciseOn(dates: readonly number[], times: readonly number[], spec: Spec, model: Model): EarlyExercise {
  const basket = basketOf(model, spec);
  const rows = rowsOf(dates, times);
  return {
    dates: Array.from(rows, (row) => ({ row, side: "holder" })),
    offers: (paths) => (index) => {
      const row = rows[index];
      const state = basket.state(paths, row);
      paths.data.hidden?.forEach((matrix) => state.length < MAX_STATES && state.push(rowAt(matrix, row)));
      return { payment: vanillaValue(paths, state[0], row, spec.right, spec.strike), state };
    },
    paymentAdjoint: (adjoints, index, shares) =>
      vanillaAdjoint(
        adjoints,
        basket.at(rows[index]),
        { row: rows[index], right: spec.right, strike: spec.strike },
        shares,
      ),
    stateGains: basket.stateGains,
    controls: (paths) => vanillaControls(paths, model, spec),
  };
}

export const bermudan: ProductType<typeof bermudanSchema> = {
  schema: bermudanSchema,
  example: { right: "put", strike: 100, maturity: 1, exercises: 12 },
  age(spec) {
    const { future } = splitAtToday(spec.exercises, "exercises");
    return { ...spec, exercises: typeof future === "object" && future.length === 0 ? 1 : future };
  },
  create(spec, model) {
    const schedule = scheduleTimes(spec.exercises, spec.maturity, "exercises");
    if (schedule.length > MAX_EXERCISES) {
      throw invalid("product.exercises", spec.exercises, `at most ${MAX_EXERCISES} dates`, "limit-exceeded");
    }
    const dates = [...new Set([...schedule, spec.maturity])];
    return { dates, exercise: (times) => exerciseOn(dates, times, spec, model) };
  },
};

/**
 * Every `stride`-th of an American's dates, counted back from maturity. They are even in √t, as the spread of the paths
 * is: a spot near the exercise boundary meets it early, and its Greeks need short steps there.
 */
function americanDates(
  { maturity, exercises }: v.InferOutput<typeof americanSchema>,
  model: Model,
  stride: number,
): number[] {
  const count = Math.ceil(exercises / stride);
  const graded = Array.from({ length: count }, (_, i) => maturity * square(1 - ((count - 1 - i) * stride) / exercises));
  // A call is exercised just before a cash dividend, and a put just after.
  const dividends = (model.dividendTimes ?? []).filter((time) => time > 0 && time <= maturity);
  return [...new Set([...graded, ...dividends.flatMap((time) => [time * EVE, time])])].sort((a, b) => a - b);
}

export const american: ProductType<typeof americanSchema> = {
  schema: americanSchema,
  example: { right: "put", strike: 100, maturity: 1 },
  create(spec, model) {
    // A call is exercised just before a dividend, and a put just after it.
    const exDates = (model.dividendTimes ?? []).filter((time) => time <= spec.maturity);
    const withDividends = (times: number[]): number[] =>
      [...new Set([...times, ...exDates, ...exDates.map(cumDividendTime)])].sort((a, b) => a - b);
    const dates = withDividends([0, ...americanDates(spec, model, 1)]);
    const atStride = (stride: number, times: readonly number[]): EarlyExercise => ({
      ...exerciseOn(stride === 1 ? dates : withDividends(americanDates(spec, model, stride)), times, spec, model),
      ...(2 * stride <= spec.exercises && { coarser: () => atStride(2 * stride, times) }),
    });
    return { dates, biased: true, floatingDates: true, exercise: (times) => atStride(1, times) };
  },
};
