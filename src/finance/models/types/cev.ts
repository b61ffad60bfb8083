// dS = (rate − dividend) S dt + volatility · S^beta dW, absorbed at zero (Cox 1975). With F the asset less its carry,
// (F / F(0))^(2 − 2 beta) is a squared Bessel process on another clock, so each step is exact.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../../kernel/rows.js";
import { exp, pow, square } from "../../../numerics/elementary.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { real } from "../../../validation/fields.js";
import { knotsOf } from "../../market/curve.js";
import { MAX_VOLATILITY } from "../../market/fields.js";
import { carry } from "../../market/forward.js";
import { payoutsOn, withDividendDates } from "../dividends.js";
import { gammaRows } from "../gammas.js";
import { bridgeSteps, overSteps, timeGrid, withKnots } from "../grid.js";
import type { ModelType } from "../model.js";
import { Paths, rowsFrom } from "../paths.js";
import { decayIntegral } from "../reversion.js";
import { knownDeflators, marketFields, marketModel, movedWithVolatility } from "../single-asset.js";
import { blackScholes } from "./black-scholes.js";

/** Nearer to beta = 1 than this, the step's rounding would outweigh the difference from Black–Scholes. */
const LEAST_SKEW = 1e-8;

const schema = v.strictObject({
  ...marketFields,
  /** The coefficient of S^beta. Today's lognormal volatility is volatility · spot^(beta − 1). */
  volatility: real({ min: 0 }),
  /** From 0, for normal moves, to 1, for Black–Scholes. */
  beta: real({ min: 0, max: 1 }),
});

/** out = scale · x^power, which is 0 at x = 0. */
function raise({ wasm }: Kernel, x: Address, out: Address, count: number, power: number, scale: number): void {
  wasm.logBlock(x, out, count);
  wasm.affineBlock(out, out, count, power || Number.MIN_VALUE, 0);
  wasm.expRows(out, out, 1, count, scale);
}

export const cev: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: 2, beta: 0.5 },
  moved: movedWithVolatility,
  create(spec) {
    const { spot, volatility, beta } = spec;
    const skew = 1 - beta;
    const lognormal = volatility * pow(spot, -skew);
    if (lognormal > MAX_VOLATILITY) {
      const expected = `at most ${MAX_VOLATILITY * pow(spot, skew)}, a lognormal volatility of ${MAX_VOLATILITY} at this spot and beta`;
      throw invalid("model.volatility", volatility, expected);
    }
    if (skew < LEAST_SKEW) return blackScholes.create({ ...spec, volatility: lognormal });
    const market = marketModel(spec);

    /** The root of the time that passes on the Bessel process's clock, where the carry is steady. */
    function deviationOver(from: number, to: number): number {
      const clock = decayIntegral((2 * skew * carry(spec, from, to)) / (to - from), to - from);
      return skew * lognormal * exp(-skew * carry(spec, 0, from)) * Math.sqrt(clock);
    }

    return {
      ...market,
      deterministic: volatility === 0,
      typicalVolatility: () => lognormal,
      inputScale: (input) => (input === "volatility" ? volatility : undefined),
      scheme(request) {
        const biased = request.continuous && volatility !== 0;
        const knots = knotsOf([spec.rate, spec.dividend]);
        const times = timeGrid(
          withKnots(withDividendDates(request, spec.dividends), knots),
          biased ? bridgeSteps : undefined,
        );
        const steps = times.length;
        const deviations = overSteps(times, deviationOver);
        const forwards = times.map((time) => spot * exp(carry(spec, 0, time)));
        const payouts = new Map(payoutsOn(times, spec.dividends).map(({ row, amount }) => [row, amount]));
        const deflators = knownDeflators(spec.rate, times);
        return {
          layout: { times, factors: 1, normals: 2 * steps, uniforms: 2 * steps },
          biased,
          cost: 16 * steps,
          simulate(kernel, { count, brownian, normals, uniforms }) {
            const levels = rowsFrom(kernel, spot, steps);
            const bessel = kernel.filled(LANES, 1);
            const nextGammas = gammaRows(kernel, count);
            for (const [step, deviation] of deviations.entries()) {
              const gammas = nextGammas(0.5 / skew, rowAt(normals, 2 * step + 1), rowAt(uniforms, 2 * step));
              const [first, second] = [rowAt(brownian, step), rowAt(normals, 2 * step)];
              kernel.wasm.absorbedBesselStep(bessel, gammas, first, second, bessel, count, 1, deviation);
              const [level, payout] = [rowAt(levels, step + 1), payouts.get(step + 1)];
              raise(kernel, bessel, level, count, 0.5 / skew, forwards[step]);
              if (!payout) continue;
              kernel.wasm.vanillaPayoff(level, level, count, payout, 1, 1);
              raise(kernel, level, bessel, count, 2 * skew, pow(forwards[step], -2 * skew));
            }

            function variances(): Address {
              const out = allocateRows(kernel, steps);
              for (const [step, dt] of stepLengths(times).entries()) {
                const middle = rowAt(out, step);
                kernel.wasm.mixRows(rowAt(levels, step), rowAt(levels, step + 1), middle, count, 0.5, 0.5, 0);
                raise(kernel, middle, middle, count, 2 * beta, square(volatility) * dt);
              }
              return out;
            }

            const { spots } = market;
            return new Paths(kernel, { count, steps, spots, scale: "level", states: [levels], variances, deflators });
          },
        };
      },
    };
  },
};
