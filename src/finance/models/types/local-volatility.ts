// dS / S = (rate − dividend) dt + volatility(S, t) dW (Dupire 1994), by Euler's steps in the logarithm. They keep the
// discounted asset a martingale.
import * as v from "valibot";
import { WasmonteError } from "../../../errors.js";
import { parametersField } from "../../../expression/index.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../../kernel/rows.js";
import type { Draws } from "../../../samplers/core/draws.js";
import { impliedSurfaceField, raisedQuotes } from "../../market/implied/quotes.js";
import { agedSurface, raisedSurface, surfaceField } from "../../market/volatility-surface.js";
import { payoutsOn, withDividendDates } from "../dividends.js";
import { withKnots } from "../grid.js";
import {
  type EulerSteps,
  expressionSurface,
  gridSurface,
  impliedSurface,
  type LocalRows,
  type Surface,
} from "../local-surfaces.js";
import type { ModelType } from "../model.js";
import { Paths, rowsFrom } from "../paths.js";
import { knownDeflators, marketFields, marketGrid, marketModel, movedMarket } from "../single-asset.js";

const schema = v.strictObject({
  ...marketFields,
  /** The lognormal volatility a year: an expression in the spot `S` and the time `t`, or a grid. */
  volatility: v.optional(surfaceField),
  /** In place of `volatility`: Black volatilities `{ times, strikes, values }`, which the model is fitted to reprice. */
  impliedVolatility: v.optional(impliedSurfaceField),
  /** Named numbers for the expression. */
  parameters: v.optional(parametersField()),
});

function surfaceOf(spec: v.InferOutput<typeof schema>): Surface {
  const { volatility, impliedVolatility, parameters } = spec;
  if (impliedVolatility && volatility === undefined) return impliedSurface(impliedVolatility, spec);
  if (volatility === undefined || impliedVolatility) {
    const fault = impliedVolatility ? "and model.impliedVolatility are both given" : "is missing";
    const message = `model.volatility ${fault}: give either ${surfaceField.info.expected}; or impliedVolatility.`;
    throw new WasmonteError("invalid-argument", message, { field: "model.volatility" });
  }
  return typeof volatility === "string"
    ? expressionSurface(volatility, parameters, spec)
    : gridSurface(volatility, spec);
}

export const localVolatility: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: "0.2 * (S / 100)^-0.5" },

  moved(spec, input, by) {
    const { volatility, impliedVolatility: quotes, parameters } = spec;
    const moved = input === "volatility" ? spec : movedMarket(spec, input, by);
    if (quotes) {
      // Each quote keeps its strike and its expiry date.
      const times = input === "time" ? quotes.times.map((time) => time - by) : quotes.times;
      const values = input === "volatility" ? raisedQuotes(quotes.values, by) : quotes.values;
      return { ...moved, impliedVolatility: { ...quotes, times, values, bumped: true } };
    }
    if (input === "volatility") return { ...spec, volatility: raisedSurface(volatility!, by) };
    return input === "time" ? { ...moved, volatility: agedSurface(volatility!, parameters, by) } : moved;
  },

  near: (spec) =>
    spec.impliedVolatility ? { ...spec, impliedVolatility: { ...spec.impliedVolatility, repair: true } } : spec,

  create(spec) {
    const surface = surfaceOf(spec);
    const market = marketModel(spec);
    const biased = !surface.level && !surface.zero;
    return {
      ...market,
      deterministic: surface.zero,
      typicalVolatility: surface.today,
      scheme(request) {
        const dates = withKnots(withDividendDates(request, spec.dividends), surface.knots);
        const density = request.steps === undefined ? surface.density?.(request) : undefined;
        const times = marketGrid(spec, dates, biased ? surface.defaultSteps : undefined, density);
        const steps = times.length;
        const payouts = payoutsOn(times, spec.dividends);
        // Planning a book asks for many more grids than it simulates, so the tables wait. A surface that cannot be
        // fitted must still be refused now, while that fails only its own trade.
        let advance: EulerSteps | undefined, deflators: number[] | undefined;
        surface.today();

        function walk(kernel: Kernel, { brownian, count }: Draws, keepsVariances: boolean): LocalRows {
          const [logs, variances] = [rowsFrom(kernel, 0, steps), allocateRows(kernel, keepsVariances ? steps + 1 : 1)];
          const rows = { count, normals: brownian, logs, variances, keepsVariances };
          advance ??= surface.stepper(times);
          let from = 0;
          for (const { row, amount } of payouts) {
            advance(kernel, rows, from, (from = row));
            const drops = kernel.filled(LANES, 0);
            kernel.wasm.addDividendDrop(rowAt(logs, row), drops, count, amount / spec.spot);
            kernel.wasm.addToRows(drops, rowAt(logs, row), 1, count);
          }
          advance(kernel, rows, from, steps);
          return rows;
        }

        return {
          layout: { times, factors: 1, normals: 0, uniforms: 0 },
          biased,
          cost: surface.stepCost * steps,
          simulate(kernel, draws) {
            // Few products need the variances, and a matrix of them would crowd the paths out of the cache.
            const rows = walk(kernel, draws, request.continuous);
            const variances = (): Address => (rows.keepsVariances ? rows : walk(kernel, draws, true)).variances;
            deflators ??= knownDeflators(spec.rate, times);
            const [{ spots }, { count, logs }] = [market, rows];
            return new Paths(kernel, { count, steps, spots, scale: "log", states: [logs], variances, deflators });
          },
        };
      },
    };
  },
};
