import * as v from "valibot";
import type { Address } from "../../../kernel/kernel.js";
import { flag, oneOf } from "../../../validation/fields.js";
import { amountField, MAX_AMOUNT } from "../../market/fields.js";
import { rowsOf } from "../../models/grid.js";
import type { Model } from "../../models/model.js";
import type { Paths } from "../../models/paths.js";
import { barrierAdjoint } from "../barrier-adjoint.js";
import { barrierPrice } from "../barrier-formulas.js";
import { BarrierWatch } from "../barrier-watch.js";
import { vanillaControls } from "../controls.js";
import type { Product, ProductType } from "../product.js";
import {
  agedWatch,
  type FinalPayment,
  finalValue,
  monitoringField,
  optionFields,
  payoutField,
  requireOneAsset,
  requireStarted,
  scheduleTimes,
  startField,
} from "../terms.js";
import { digital } from "./digital.js";
import { european } from "./european.js";

const schema = v.strictObject({
  ...optionFields,
  /** Where the barrier lies, and whether touching it ends the option or starts it. */
  knock: oneOf(["down-and-out", "down-and-in", "up-and-out", "up-and-in"]),
  /** In the underlying's units. */
  barrier: amountField,
  /** `"continuous"`, a count of evenly spaced dates that end at maturity, or their times. */
  monitoring: monitoringField,
  /** With a market, the date on which `"continuous"` monitoring began. Fixings from then on can knock it. */
  start: startField,
  /** Whether the barrier was touched before today. Default: false. */
  knocked: v.optional(flag(), false),
  /** Cash paid if the option is knocked out, or is never knocked in. Default: 0. */
  rebate: v.optional(amountField, 0),
  /** When a knock-out's rebate is paid. A knock-in's is paid at maturity. Default: `"hit"`. */
  rebateAt: v.optional(oneOf(["hit", "maturity"]), "hit"),
  /** Cash paid in place of the option's payment, if the asset ends strictly beyond the strike. */
  payout: payoutField,
});

/** What a barrier option is once it has been knocked in. */
export function withoutBarrier({ payout, ...terms }: FinalPayment & { maturity: number }, model: Model): Product {
  return payout === undefined ? european.create(terms, model) : digital.create({ ...terms, payout }, model);
}

export const barrier: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1, knock: "down-and-out", barrier: 90, monitoring: "continuous" },
  age(spec, history) {
    const side = spec.knock.startsWith("up") ? 1 : -1;
    return agedWatch(spec, history, (value) => side * (value - spec.barrier) >= 0, { barrier: side * MAX_AMOUNT });
  },
  create({ knock, barrier: level, monitoring, start, knocked, rebate, rebateAt, ...terms }, model) {
    requireStarted(start);
    requireOneAsset(model, "barrier");
    const { right, strike, maturity, payout } = terms;
    const [spot] = model.spots;
    const side = knock.startsWith("up") ? 1 : -1;
    const knocksIn = knock.endsWith("in");
    const paidAtHit = !knocksIn && rebate !== 0 && rebateAt === "hit";
    const continuous = monitoring === "continuous";
    const dates = continuous ? [] : scheduleTimes(monitoring, maturity, "monitoring");
    const watchedToday = continuous || dates[0] === 0;

    if (knocked || (watchedToday && side * (spot - level) >= 0)) {
      const vanilla = withoutBarrier(terms, model);
      if (knocksIn) return vanilla;
      // A rebate for an earlier hit has been paid, and one for a hit today is paid now.
      const [time, settled] = paidAtHit ? [0, knocked ? 0 : rebate] : [maturity, rebate];
      const closedForm = (): number => settled * model.discount(time);
      return { ...vanilla, dates: [time], settled, closedForm, forwardOption: undefined, paysEarly: paidAtHit };
    }
    return {
      dates: [...dates, maturity],
      continuous,
      uniformsPerStep: continuous && paidAtHit ? 2 : 0,
      terminal: !continuous && !paidAtHit,
      jumps: !continuous || payout !== undefined,
      paysEarly: paidAtHit,
      closedForm() {
        const levels = side > 0 ? ([-Infinity, level] as const) : ([level, Infinity] as const);
        return continuous ? barrierPrice(model, { ...terms, levels, knocksIn, rebate, paidAtHit }) : undefined;
      },
      spotMargin: watchedToday ? Math.abs(spot - level) : undefined,
      payoff(times) {
        const last = times.length;
        const rows = continuous ? undefined : rowsOf(dates, times);
        const watch = new BarrierWatch(level, side, rows);

        /** A new row of `amount` times the chance, given the path's points, that the option is alive or is dead. */
        function chance(paths: Paths, alive: boolean, amount: number): Address {
          const out = paths.kernel.allocate(paths.count);
          const [scale, shift] = alive === knocksIn ? [-amount, amount] : [amount, 0];
          paths.kernel.wasm.affineBlock(watch.survival(paths), out, paths.count, scale, shift);
          return out;
        }

        return {
          value(paths, uniforms) {
            const { wasm } = paths.kernel;
            const values = finalValue(paths, terms);
            wasm.multiplyBlock(values, chance(paths, true, 1), values, paths.count);
            if (paidAtHit) wasm.addScaledBlock(watch.discountAtHit(paths, uniforms), values, paths.count, rebate);
            else if (rebate !== 0)
              wasm.addScaledBlock(paths.discount(chance(paths, false, rebate), last), values, paths.count, 1);
            return values;
          },
          adjoint:
            payout === undefined
              ? barrierAdjoint({ right, strike, level, side, knocksIn, rebate, paidAtHit }, watch, rows)
              : undefined,
          controls: (paths) => vanillaControls(paths, model, terms),
        };
      },
    };
  },
};
