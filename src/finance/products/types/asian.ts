import * as v from "valibot";
import { invalid } from "../../../errors.js";
import { NO_ADDRESS } from "../../../kernel/address.js";
import { sum } from "../../../numerics/basic.js";
import { exp, log } from "../../../numerics/elementary.js";
import { either, listOf, oneOf } from "../../../validation/fields.js";
import { amountField, MAX_STEPS } from "../../market/fields.js";
import { rowsOf } from "../../models/grid.js";
import { arithmeticAverage, geometricAverage, geometricAverageLaw } from "../averages.js";
import { blackPrice } from "../black.js";
import { centred, spotControls } from "../controls.js";
import type { Payoff, ProductType } from "../product.js";
import { optionFields, requireOneAsset, scheduleField, scheduleTimes, signOf, splitAtToday } from "../terms.js";
import { spotAt, vanillaOn, weightedSum } from "../vanilla.js";

const schema = v.strictObject({
  ...optionFields,
  /** A number, which the average is set against; or `"average"`, to set the asset at maturity against the average. */
  strike: either(amountField, oneOf(["average"])),
  /** The fixings still to come: a count of evenly spaced ones that end at maturity, or their times. */
  fixings: scheduleField(0),
  /** The asset's values at the fixings that are past. */
  pastFixings: v.optional(listOf(amountField, MAX_STEPS, 0)),
  /** Default: `"arithmetic"`. */
  average: v.optional(oneOf(["arithmetic", "geometric"]), "arithmetic"),
});

export const asian: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1, fixings: 12 },
  age(spec, history) {
    const { past, future } = splitAtToday(spec.fixings, "fixings");
    const pastFixings = [...(spec.pastFixings ?? []), ...past.map((time) => history.fixing(time, 0))];
    return { ...spec, fixings: future, pastFixings };
  },
  create({ right, strike, maturity, fixings, pastFixings: past = [], average }, model) {
    requireOneAsset(model, "asian");
    const dates = scheduleTimes(fixings, maturity, "fixings");
    if (dates.length + past.length === 0) throw invalid("product.fixings", fixings, "at least 1 without pastFixings");
    const geometric = average === "geometric";
    const unsigned = geometric || model.logReturn !== undefined;
    const wrong = past.findIndex((fixing) => unsigned && fixing <= 0);
    if (wrong >= 0)
      throw invalid(
        `product.pastFixings[${wrong}]`,
        past[wrong],
        "above 0, for a geometric average or a lognormal asset",
      );

    let settled;
    if (dates.length === 0 && strike !== "average") {
      const mean = geometric ? exp(sum(past.map(log)) / past.length) : sum(past) / past.length;
      settled = Math.max(signOf(right) * (mean - strike), 0);
    }
    const geometricPrice = (): number | undefined =>
      strike === "average"
        ? undefined
        : blackPrice(model, { right, strike, maturity }, geometricAverageLaw(model, dates, past));

    return {
      dates: [...dates, maturity],
      settled,
      terminal: true,
      closedForm: geometric ? geometricPrice : undefined,
      payoff(times) {
        const last = times.length;
        const rows = rowsOf(dates, times);
        const optionOn = (averaging: typeof geometricAverage): Payoff =>
          strike === "average"
            ? vanillaOn(weightedSum([spotAt(last), averaging(rows, past)], [1, -1]), last, right, 0)
            : vanillaOn(averaging(rows, past), last, right, strike);
        let control: { payoff: Payoff; mean: number | undefined } | undefined;
        return {
          ...optionOn(geometric ? geometricAverage : arithmeticAverage),
          controls(paths) {
            control ??= { payoff: optionOn(geometricAverage), mean: geometric ? undefined : geometricPrice() };
            if (control.mean === undefined) return spotControls(paths, model, maturity);
            return [centred(paths, control.payoff.value(paths, NO_ADDRESS), control.mean)];
          },
        };
      },
    };
  },
};
