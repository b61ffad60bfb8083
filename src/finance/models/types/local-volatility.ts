// dS / S = (rate − dividend) dt + volatility(S, t) dW (Dupire 1994), by Euler's steps in the logarithm. They keep the
// discounted asset a martingale.
import * as v from "valibot";
import { parametersField } from "../../../expression/index.js";
import type { Address } from "../../../kernel/kernel.js";
import { withKernel } from "../../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { agedSurface, ONE_DAY, raisedSurface, surfaceField, surfaceOf } from "../../market/volatility-surface.js";
import { overSteps, timeAt } from "../grid.js";
import type { ModelType } from "../model.js";
import { Paths, rowsFrom } from "../paths.js";
import { carry, knownDeflators, marketFields, marketGrid, marketModel, movedMarket } from "../single-asset.js";

const schema = v.strictObject({
  ...marketFields,
  /** The lognormal volatility a year: an expression in the spot `S` and the time `t`, or a grid. */
  volatility: surfaceField,
  /** Named numbers for the expression. */
  parameters: v.optional(parametersField()),
});

export const localVolatility: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: "0.2 * (S / 100)^-0.5" },

  moved(spec, input, by) {
    if (input === "volatility") return { ...spec, volatility: raisedSurface(spec.volatility, by) };
    const moved = movedMarket(spec, input, by);
    return input === "time" ? { ...moved, volatility: agedSurface(spec.volatility, spec.parameters, by) } : moved;
  },

  create(spec) {
    const surface = surfaceOf(spec.volatility, spec.parameters, spec.spot);
    const market = marketModel(spec);
    const biased = !surface.level && !surface.zero;
    return {
      ...market,
      deterministic: surface.zero,
      typicalVolatility: () =>
        withKernel((kernel) => {
          const out = kernel.allocate(1);
          surface.open(kernel, 1)(kernel.filled(2, spec.spot), ONE_DAY, out);
          return kernel.read(out);
        }),
      scheme(request) {
        const times = marketGrid(spec, request, biased ? (horizon) => Math.max(128, 64 * horizon) : undefined);
        const steps = times.length;
        const carries = overSteps(times, (from, to) => carry(spec, from, to));
        const deflators = knownDeflators(spec.rate, times);
        return {
          layout: { times, factors: 1, normals: 0, uniforms: 0 },
          biased,
          cost: 12 * steps,
          simulate(kernel, { brownian, count }) {
            const { wasm } = kernel;
            const logs = rowsFrom(kernel, 0, steps);
            const [levels, stepVariances] = [allocateRows(kernel), allocateRows(kernel, steps)];
            const readSurface = surface.open(kernel, count);
            for (const [step, to] of times.entries()) {
              const [from, row, volatilities] = [timeAt(times, step), rowAt(logs, step), rowAt(stepVariances, step)];
              wasm.expRows(row, levels, 1, count, spec.spot);
              readSurface(levels, (from + to) / 2, volatilities);
              wasm.localVolatilityStep(
                row,
                volatilities,
                rowAt(brownian, step),
                count,
                carries[step],
                Math.sqrt(to - from),
              );
            }
            const variances = (): Address => stepVariances;
            const { spots } = market;
            return new Paths(kernel, { count, steps, spots, scale: "log", states: [logs], variances, deflators });
          },
        };
      },
    };
  },
};
