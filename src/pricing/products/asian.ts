import * as v from "valibot";
import { invalid } from "../../errors.js";
import { exp, log } from "../../numerics/elementary.js";
import { amountField, MAX_STEPS, priceField } from "../../paths/fields.js";
import { rowsOf } from "../../paths/grid.js";
import { allocateRows } from "../../sampling/draws.js";
import { either, listOf, oneOf } from "../../validation/fields.js";
import { arithmeticAverage, geometricAverage, logAverageLaw, sum } from "../averages.js";
import { blackMean } from "../black.js";
import { centred, spotControls } from "../controls.js";
import type { ProductType } from "../product.js";
import { optionFields, requireOneAsset, scheduleField, scheduleTimes, signOf, vanillaValue } from "../terms.js";

const schema = v.strictObject({
  ...optionFields,
  /** A number, which the average is set against; or `"average"`, to set the asset at maturity against the average. */
  strike: either(amountField, oneOf(["average"])),
  /** The fixings still to come: a count of evenly spaced ones that end at maturity, or their times. */
  fixings: scheduleField(0),
  /** The asset's values at the fixings that are past. */
  pastFixings: v.optional(listOf(priceField, MAX_STEPS, 0)),
  /** Default: `"arithmetic"`. */
  average: v.optional(oneOf(["arithmetic", "geometric"]), "arithmetic"),
});

export const asian: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1, fixings: 12 },
  create({ right, strike, maturity, fixings, pastFixings: past = [], average }, model) {
    requireOneAsset(model, "asian");
    const dates = scheduleTimes(fixings, maturity, "fixings");
    if (dates.length + past.length === 0) throw invalid("product.fixings", fixings, "at least 1 without pastFixings");
    const geometric = average === "geometric";

    let settled;
    if (dates.length === 0 && strike !== "average") {
      const mean = geometric ? exp(sum(past.map(log)) / past.length) : sum(past) / past.length;
      settled = Math.max(signOf(right) * (mean - strike), 0);
    }
    return {
      dates: [...dates, maturity],
      settled,
      payoff(times) {
        const last = times.length;
        const rows = rowsOf(dates, times);
        const geometricOf = geometricAverage(rows, past);
        const averageOf = geometric ? geometricOf : arithmeticAverage(rows, past);
        let law: ReturnType<typeof logAverageLaw>;
        return {
          value(paths) {
            if (strike !== "average") return vanillaValue(paths, averageOf(paths), last, right, strike);
            const gap = allocateRows(paths.kernel);
            paths.kernel.wasm.affineBlock(averageOf(paths), gap, paths.count, -1, 0);
            paths.kernel.wasm.addScaledBlock(paths.spot(last), gap, paths.count, 1);
            return vanillaValue(paths, gap, last, right, 0);
          },
          controls(paths) {
            law ??= logAverageLaw(model, dates, past);
            if (!law || geometric || strike === "average") return spotControls(paths, model, maturity);
            const mean = model.discount(maturity) * blackMean(right, strike, law.mean, law.variance);
            return [centred(paths, vanillaValue(paths, geometricOf(paths), last, right, strike), mean)];
          },
        };
      },
    };
  },
};
