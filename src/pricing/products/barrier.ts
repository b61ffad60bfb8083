import * as v from "valibot";
import type { Address } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { amountField } from "../../paths/fields.js";
import { rowsOf } from "../../paths/grid.js";
import type { Paths } from "../../paths/paths.js";
import { LANES } from "../../sampling/draws.js";
import { either, flag, oneOf } from "../../validation/fields.js";
import { vanillaControls } from "../controls.js";
import type { ProductType } from "../product.js";
import { optionFields, requireOneAsset, scheduleField, scheduleTimes, vanillaValue } from "../terms.js";
import { european } from "./european.js";

const schema = v.strictObject({
  ...optionFields,
  /** Where the barrier lies, and whether touching it ends the option or starts it. */
  knock: oneOf(["down-and-out", "down-and-in", "up-and-out", "up-and-in"]),
  /** In the underlying's units. */
  barrier: amountField,
  /** `"continuous"`, a count of evenly spaced dates that end at maturity, or their times. */
  monitoring: either(oneOf(["continuous"]), scheduleField()),
  /** Whether the barrier has been touched already. Default: false. */
  knocked: v.optional(flag(), false),
});

export const barrier: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1, knock: "down-and-out", barrier: 90, monitoring: "continuous" },
  create({ knock, barrier: level, monitoring, knocked, ...terms }, model) {
    requireOneAsset(model, "barrier");
    const { right, strike, maturity } = terms;
    const side = knock.startsWith("up") ? 1 : -1;
    const knocksIn = knock.endsWith("in");
    const continuous = monitoring === "continuous";
    const dates = continuous ? [] : scheduleTimes(monitoring, maturity, "monitoring");
    const watchedToday = continuous || dates[0] === 0;
    if (knocked || (watchedToday && side * (model.spots[0] - level) >= 0)) {
      return { ...european.create(terms, model), settled: knocksIn ? undefined : 0 };
    }
    return {
      dates: [...dates, maturity],
      continuous,
      payoff(times) {
        const last = times.length;
        const rows = new Table(rowsOf(dates, times));
        const key = `${knock} ${level} ${rows.data}`;

        /** The chance, given the path's points, that the option is alive at maturity. */
        function aliveChance(paths: Paths): Address {
          const { kernel, count, data } = paths;
          const [path, bound] = [data.states[0], paths.stateOf(level)];
          const survival = kernel.filled(LANES, 1);
          if (continuous) kernel.wasm.watchBridges(path, paths.variances(), last, survival, count, bound, side);
          else kernel.wasm.watchDates(path, rows.address(kernel), dates.length, survival, count, bound, side);
          if (knocksIn) kernel.wasm.affineBlock(survival, survival, count, -1, 1);
          return survival;
        }

        return {
          value(paths) {
            const values = vanillaValue(paths, paths.spot(last), last, right, strike);
            paths.kernel.wasm.multiplyBlock(
              values,
              paths.shared(key, () => aliveChance(paths)),
              values,
              paths.count,
            );
            return values;
          },
          controls: (paths) => vanillaControls(paths, model, terms),
        };
      },
    };
  },
};
