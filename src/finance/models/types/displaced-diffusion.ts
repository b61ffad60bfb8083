// S + D is lognormal, where D starts at the displacement and grows with the forward (Rubinstein 1983). Steps are exact.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import type { Address } from "../../../kernel/kernel.js";
import { rowAt } from "../../../kernel/rows.js";
import { exp } from "../../../numerics/elementary.js";
import { amountField, volatilityField } from "../../market/fields.js";
import { carry } from "../../market/forward.js";
import { bridgeSteps, horizonOf } from "../grid.js";
import type { ModelType } from "../model.js";
import { Paths, rowsFrom } from "../paths.js";
import { marketFields, marketModel, movedWithVolatility } from "../single-asset.js";
import { blackScholes } from "./black-scholes.js";

/** Beyond this many spots, taking the displacement off again would leave the asset few digits. */
const WIDEST_DISPLACEMENT = 1e6;

const schema = v.strictObject({
  ...marketFields,
  /** The asset's value today, which may be zero or negative, as a forward rate's can. */
  spot: amountField,
  /** The lognormal volatility a year of the spot plus the displacement. */
  volatility: volatilityField,
  /** In the asset's units. A positive one skews the smile downwards, and lets the asset fall below zero. */
  displacement: amountField,
});

export const displacedDiffusion: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: 0.1, displacement: 100 },
  moved: movedWithVolatility,
  create(spec) {
    const { spot, displacement } = spec;
    const size = Math.abs(spot) || 1;
    if (displacement <= -spot || displacement > WIDEST_DISPLACEMENT * size) {
      throw invalid(
        "model.displacement",
        displacement,
        `above ${-spot} and up to ${WIDEST_DISPLACEMENT * size} at this spot`,
      );
    }
    const displaced = blackScholes.create({ ...spec, spot: spot + displacement });
    if (displacement === 0) return displaced;
    const market = marketModel(spec);
    const { deterministic } = displaced;
    return {
      ...market,
      deterministic,
      inputScale: (input) =>
        ({ volatility: spec.volatility, spot: 0.4 * Math.min(size, spot + displacement) })[input as string],
      scheme(request) {
        const biased = request.continuous && !deterministic;
        const fewestSteps = biased ? bridgeSteps(horizonOf(request)) : 1;
        const { layout, cost, simulate } = displaced.scheme({ ...request, fewestSteps });
        const shifts = layout.times.map((time) => -displacement * exp(carry(spec, 0, time)));
        const steps = shifts.length;
        return {
          layout,
          biased,
          cost: cost + 3 * steps,
          simulate(kernel, draws) {
            const { wasm } = kernel;
            const { count } = draws;
            const sums = simulate(kernel, draws);
            const levels = rowsFrom(kernel, spot, steps);
            shifts.forEach((shift, step) =>
              wasm.affineBlock(sums.spot(step + 1), rowAt(levels, step + 1), count, 1, shift),
            );

            function variances(): Address {
              const out = sums.data.variances(0);
              for (let step = 0; step < steps; step++) {
                const row = rowAt(out, step);
                for (const end of [step, step + 1]) wasm.multiplyBlock(row, sums.spot(end), row, count);
              }
              return out;
            }

            return new Paths(kernel, {
              ...sums.data,
              spots: market.spots,
              scale: "level",
              states: [levels],
              variances,
            });
          },
        };
      },
    };
  },
};
