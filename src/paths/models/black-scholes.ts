// dS / S = (rate − dividend) dt + volatility dW, stepped exactly in the logarithm.
import * as v from "valibot";
import { Table } from "../../kernel/table.js";
import { exp, square } from "../../numerics/elementary.js";
import { allocateRows } from "../../sampling/draws.js";
import { priceField, rateField, volatilityField } from "../fields.js";
import { stepLengths, timeGrid } from "../grid.js";
import type { ModelType } from "../model.js";
import { constantRows, Paths } from "../paths.js";

const schema = v.strictObject({
  /** The asset's price today. */
  spot: priceField,
  /** The interest rate a year, continuously compounded: 0.05 is 5%. */
  rate: rateField,
  /** The dividend yield a year, continuously compounded. Default: 0. */
  dividend: v.optional(rateField, 0),
  /** The lognormal volatility a year: 0.2 is 20%. */
  volatility: volatilityField,
});

export const blackScholes: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: 0.2 },
  moved: (spec, input, by) => (input === "time" ? spec : { ...spec, [input]: spec[input] + by }),
  create({ spot, rate, dividend, volatility }) {
    const spots = [spot];
    const drift = rate - dividend - square(volatility) / 2;
    const discount = (time: number): number => exp(-rate * time);
    return {
      spots,
      deterministic: volatility === 0,
      discount,
      prepaidForward: (_, time) => spot * exp(-dividend * time),
      logReturn: (_, time) => ({ mean: drift * time, variance: square(volatility) * time }),
      scheme(request) {
        const times = timeGrid(request);
        const steps = times.length;
        const lengths = stepLengths(times);
        const means = new Table(Float64Array.from(lengths, (dt) => drift * dt));
        const deviations = new Table(Float64Array.from(lengths, (dt) => volatility * Math.sqrt(dt)));
        const deflators = [0, ...times].map(discount);
        return {
          layout: { times, factors: 1, normals: 0, uniforms: 0, auxiliary: false },
          biased: false,
          cost: steps,
          simulate(kernel, { brownian, count }) {
            const logs = allocateRows(kernel, steps + 1);
            kernel.wasm.walkRows(brownian, 1, logs, steps, count, means.address(kernel), deviations.address(kernel));
            const variances = (): number => constantRows(kernel, deviations.data.map(square), count);
            return new Paths(kernel, { count, steps, spots, scale: "log", states: [logs], variances, deflators });
          },
        };
      },
    };
  },
};
