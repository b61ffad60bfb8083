// dS = kappa (theta − S) dt + volatility dW, for a spread or anything else that reverts to a level. Steps are exact.
import * as v from "valibot";
import type { Address } from "../../../kernel/kernel.js";
import { rowAt } from "../../../kernel/rows.js";
import { exp, square } from "../../../numerics/elementary.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { real } from "../../../validation/fields.js";
import { discountFactor, rateCurveField } from "../../market/curve.js";
import { amountField, MAX_AMOUNT, reversionField } from "../../market/fields.js";
import { bridgeSteps, timeGrid } from "../grid.js";
import type { ModelType } from "../model.js";
import { constantRows, Paths, rowsFrom } from "../paths.js";
import { decayIntegral } from "../reversion.js";
import { knownDeflators, movedWithVolatility } from "../single-asset.js";

const schema = v.strictObject({
  /** The value today, of either sign. */
  spot: amountField,
  /** The speed, a year, at which it returns to `theta`. 0 gives Brownian motion. */
  kappa: reversionField,
  /** The value in the long run. */
  theta: amountField,
  /** In the spot's own units, a year. */
  volatility: real({ min: 0, max: MAX_AMOUNT }),
  /** The rate that discounts payments, or a curve. Default: 0. */
  rate: v.optional(rateCurveField, 0),
});

export const ornsteinUhlenbeck: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, kappa: 1, theta: 105, volatility: 20, rate: 0.05 },
  moved: (spec, input, by) => movedWithVolatility({ ...spec, dividend: 0 }, input, by),
  create: ({ spot, kappa, theta, volatility, rate }) => ({
    spots: [spot],
    deterministic: volatility === 0,
    discount: (time) => discountFactor(rate, time),
    prepaidForward: (_, time) => discountFactor(rate, time) * (theta + (spot - theta) * exp(-kappa * time)),
    inputScale: (input) => (input === "spot" || input === "volatility" ? volatility : undefined),
    scheme(request) {
      const biased = request.continuous && kappa > 0 && volatility !== 0;
      const defaultSteps = (horizon: number): number => Math.max(bridgeSteps(horizon), 16 * kappa * horizon);
      const times = timeGrid(request, biased ? defaultSteps : undefined);
      const lengths = stepLengths(times);
      const steps = times.length;
      const pulls = lengths.map((dt) => kappa * decayIntegral(kappa, dt));
      const deviations = lengths.map((dt) => volatility * Math.sqrt(decayIntegral(2 * kappa, dt)));
      const deflators = knownDeflators(rate, times);
      return {
        layout: { times, factors: 1, normals: 0, uniforms: 0 },
        biased,
        cost: steps,
        simulate(kernel, { brownian, count }) {
          const levels = rowsFrom(kernel, spot, steps);
          for (const [step, pull] of pulls.entries()) {
            const [before, after] = [rowAt(levels, step), rowAt(levels, step + 1)];
            kernel.wasm.mixRows(before, rowAt(brownian, step), after, count, 1 - pull, deviations[step], pull * theta);
          }
          const variances = (): Address =>
            constantRows(
              kernel,
              lengths.map((dt) => square(volatility) * dt),
              count,
            );
          return new Paths(kernel, {
            count,
            steps,
            spots: [spot],
            scale: "level",
            states: [levels],
            variances,
            deflators,
          });
        },
      };
    },
  }),
};
