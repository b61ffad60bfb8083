import * as v from "valibot";
import { invalid } from "../../../errors.js";
import type { Address } from "../../../kernel/kernel.js";
import { LANES } from "../../../kernel/rows.js";
import { flag, oneOf } from "../../../validation/fields.js";
import { amountField, MAX_AMOUNT } from "../../market/fields.js";
import { rowsOf } from "../../models/grid.js";
import type { Paths } from "../../models/paths.js";
import { barrierPrice } from "../barrier-formulas.js";
import { BarrierWatch } from "../barrier-watch.js";
import { vanillaControls } from "../controls.js";
import type { ProductType } from "../product.js";
import {
  agedWatch,
  finalValue,
  monitoringField,
  optionFields,
  payoutField,
  requireOneAsset,
  requireStarted,
  scheduleTimes,
  startField,
} from "../terms.js";
import { withoutBarrier } from "./barrier.js";

const schema = v.strictObject({
  ...optionFields,
  /** Whether touching either barrier ends the option or starts it. */
  knock: oneOf(["out", "in"]),
  /** In the underlying's units. */
  lower: amountField,
  /** In the underlying's units. */
  upper: amountField,
  /** `"continuous"`, a count of evenly spaced dates that end at maturity, or their times. */
  monitoring: monitoringField,
  /** With a market, the date on which `"continuous"` monitoring began. Fixings from then on can knock it. */
  start: startField,
  /** Whether a barrier was touched before today. Default: false. */
  knocked: v.optional(flag(), false),
  /** Cash paid in place of the option's payment, if the asset ends strictly beyond the strike. */
  payout: payoutField,
});

/** Returns the function that makes a new row of each path's chance of touching neither barrier. */
function survivalOf(lower: number, upper: number, rows: Int32Array | undefined): (paths: Paths) => Address {
  const [below, above] = [new BarrierWatch(lower, -1, rows), new BarrierWatch(upper, 1, rows)];
  return (paths) => {
    const { kernel, count, data } = paths;
    const [floor, ceiling] = [paths.stateOf(lower), paths.stateOf(upper)];
    const survival = kernel.filled(LANES, 1);
    // On dates, each survival is 0 or 1. Between them, the two barriers' chances are not independent.
    if (rows || floor === -Infinity)
      kernel.wasm.multiplyBlock(below.survival(paths), above.survival(paths), survival, count);
    else kernel.wasm.watchCorridor(data.states[0], paths.variances(), data.steps, survival, count, floor, ceiling);
    return survival;
  };
}

export const doubleBarrier: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1, knock: "out", lower: 80, upper: 130, monitoring: "continuous" },
  age: (spec, history) =>
    agedWatch(spec, history, (value) => value <= spec.lower || value >= spec.upper, {
      lower: -MAX_AMOUNT,
      upper: MAX_AMOUNT,
    }),
  create({ knock, lower, upper, monitoring, start, knocked, ...terms }, model) {
    requireStarted(start);
    requireOneAsset(model, "double-barrier");
    if (!(upper > lower)) throw invalid("product.upper", upper, `above product.lower, ${lower}`);
    const [[spot], { maturity }, knocksIn] = [model.spots, terms, knock === "in"];
    const continuous = monitoring === "continuous";
    const dates = continuous ? [] : scheduleTimes(monitoring, maturity, "monitoring");
    const margin = continuous || dates[0] === 0 ? Math.min(spot - lower, upper - spot) : undefined;
    if (knocked || margin! <= 0) {
      const plain = withoutBarrier(terms, model);
      return knocksIn ? plain : { ...plain, closedForm: () => 0, forwardOption: undefined, settled: 0 };
    }
    return {
      dates: [...dates, maturity],
      continuous,
      terminal: !continuous,
      jumps: !continuous || terms.payout !== undefined,
      spotMargin: margin,
      closedForm: () =>
        continuous
          ? barrierPrice(model, { ...terms, levels: [lower, upper], knocksIn, rebate: 0, paidAtHit: false })
          : undefined,
      payoff(times) {
        const survival = survivalOf(lower, upper, continuous ? undefined : rowsOf(dates, times));
        return {
          value(paths) {
            const { kernel, count } = paths;
            const chances = survival(paths);
            if (knocksIn) kernel.wasm.affineBlock(chances, chances, count, -1, 1);
            kernel.wasm.multiplyBlock(finalValue(paths, terms), chances, chances, count);
            return chances;
          },
          controls: (paths) => vanillaControls(paths, model, terms),
        };
      },
    };
  },
};
