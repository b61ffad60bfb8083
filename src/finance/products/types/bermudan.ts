import * as v from "valibot";
import { invalid } from "../../../errors.js";
import { rowAt } from "../../../kernel/rows.js";
import { whole } from "../../../validation/fields.js";
import { rowsOf } from "../../models/grid.js";
import type { Model } from "../../models/model.js";
import { basketFields, basketOf } from "../baskets.js";
import { vanillaControls } from "../controls.js";
import { MAX_EXERCISES, MAX_STATES, type Product, type ProductType } from "../product.js";
import { optionFields, scheduleField, scheduleTimes, vanillaValue } from "../terms.js";

const bermudanSchema = v.strictObject({
  ...optionFields,
  /** Up to 1,000: a count of evenly spaced dates that end at maturity, or their times. Maturity is always one. */
  exercises: scheduleField(),
  ...basketFields,
});

const americanSchema = v.strictObject({
  ...optionFields,
  /** The evenly spaced dates that, with today, stand in for exercise at any time. Default: 128. */
  exercises: v.optional(whole({ min: 1, max: MAX_EXERCISES }), 128),
  ...basketFields,
});

function exercisable(spec: v.InferOutput<typeof bermudanSchema>, model: Model, firstDates: readonly number[]): Product {
  const { right, strike, maturity, exercises } = spec;
  const schedule = scheduleTimes(exercises, maturity, "exercises");
  if (schedule.length > MAX_EXERCISES) {
    throw invalid("product.exercises", exercises, `at most ${MAX_EXERCISES} dates`, "limit-exceeded");
  }
  const dates = [...new Set([...firstDates, ...schedule, maturity])];
  const basket = basketOf(model, spec);
  return {
    dates,
    exercise(times) {
      const rows = rowsOf(dates, times);
      const underlyings = Array.from(rows, basket.at);
      return {
        rows,
        payment: (paths, index) => vanillaValue(paths, underlyings[index].value(paths), rows[index], right, strike),
        state(paths, index) {
          const hidden = (paths.data.hidden ?? []).map((matrix) => rowAt(matrix, rows[index]));
          return [...basket.state(paths, rows[index]), ...hidden].slice(0, MAX_STATES);
        },
        controls: (paths) => vanillaControls(paths, model, spec),
      };
    },
  };
}

export const bermudan: ProductType<typeof bermudanSchema> = {
  schema: bermudanSchema,
  example: { right: "put", strike: 100, maturity: 1, exercises: 12 },
  create: (spec, model) => exercisable(spec, model, []),
};

export const american: ProductType<typeof americanSchema> = {
  schema: americanSchema,
  example: { right: "put", strike: 100, maturity: 1 },
  create: (spec, model) => ({ ...exercisable(spec, model, [0]), biased: true }),
};
