// dr = kappa (theta − r) dt + volatility √r dW (Cox, Ingersoll and Ross 1985).
//
// The rate's step is exact: a non-central chi-square is a central one, plus one of no degrees of freedom, which is the
// step of an absorbed Bessel process. The discount factor comes from the ends of each step, which is not exact.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import type { Address } from "../../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { exp, log1p, square } from "../../../numerics/elementary.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { real, withUnit } from "../../../validation/fields.js";
import { reversionField } from "../../market/fields.js";
import { gammaRows } from "../gammas.js";
import { affineBond } from "../gaussian-rate.js";
import { bridgeSteps, timeGrid } from "../grid.js";
import type { ModelType } from "../model.js";
import { Paths, rowsFrom } from "../paths.js";
import { decayIntegral, endWeight } from "../reversion.js";
import { movedShortRate, vasicek } from "./vasicek.js";

/** Below this the chi-square has so many degrees of freedom that it is its mean. */
const LEAST_VOLATILITY = 1e-12;
const positiveRateField = withUnit("rate", real({ min: 0, max: 1 }));

const schema = v.strictObject({
  /** The short rate today. */
  rate: positiveRateField,
  /** The speed, a year, at which it returns to `theta`. */
  kappa: reversionField,
  /** The short rate in the long run. */
  theta: positiveRateField,
  /** The coefficient of √r. The rate touches zero if its square is above 2 · kappa · theta. */
  volatility: real({ min: 0, max: 5 }),
});

type Spec = v.InferOutput<typeof schema>;

/** A bond's price is exp(logScale − duration · rate). The paper's formula, arranged not to divide by the volatility. */
function bondTerms({ kappa, theta, volatility }: Spec, tenor: number): [logScale: number, duration: number] {
  const gamma = Math.sqrt(square(kappa) + 2 * square(volatility));
  const reach = decayIntegral(gamma, tenor);
  const x = (square(volatility) * reach) / (gamma + kappa);
  const logRatio = x > 0 ? -log1p(-x) / x : 1;
  return [((2 * kappa * theta) / (gamma + kappa)) * (reach * logRatio - tenor), reach / (1 - x)];
}

export const cir: ModelType<typeof schema> = {
  schema,
  example: { rate: 0.03, kappa: 0.3, theta: 0.05, volatility: 0.1 },
  moved(spec, input, by) {
    if (input === "rate" && spec.rate + by < 0)
      throw invalid("model.rate", spec.rate, "above 0 for rho, which moves it both ways");
    return movedShortRate(spec, input, by);
  },
  create(spec) {
    const { rate, kappa, theta } = spec;
    const volatility = Math.abs(spec.volatility);
    if (volatility < LEAST_VOLATILITY) return vasicek.create({ ...spec, volatility: 0 });
    const spots = [rate];
    const shape = (2 * kappa * theta) / square(volatility);
    const deterministic = rate === 0 && shape === 0;
    return {
      spots,
      names: ["rate"],
      deterministic,
      randomRates: true,
      lastBond: Infinity,
      discount(time) {
        const [logScale, duration] = bondTerms(spec, time);
        return exp(logScale - duration * rate);
      },
      inputScale: (input) => ({ volatility, rate })[input as string],
      scheme(request) {
        const times = timeGrid(request, (horizon) =>
          Math.max(request.continuous ? bridgeSteps(horizon) : 8, horizon * Math.max(4, 2 * kappa, 16 * volatility)),
        );
        const steps = times.length;
        const moves = stepLengths(times).map((dt) => {
          const weight = endWeight(kappa, dt);
          const unit = (square(volatility) * decayIntegral(kappa, dt)) / 4;
          return { decay: exp(-kappa * dt), unit, weight, rest: theta * (dt - 2 * weight) };
        });
        return {
          layout: { times, factors: 1, normals: 2 * steps, uniforms: 3 * steps },
          biased: !deterministic,
          weakOrder: request.continuous ? 1 : 2,
          cost: 18 * steps,
          simulate(kernel, { count, brownian, normals, uniforms }) {
            const { wasm } = kernel;
            const [rates, deflators] = [rowsFrom(kernel, rate, steps), rowsFrom(kernel, 0, steps)];
            const [integrals, exponentials] = [allocateRows(kernel, steps), allocateRows(kernel)];
            const nextGammas = gammaRows(kernel, count);
            for (const [step, { decay, unit, weight, rest }] of moves.entries()) {
              const [before, after, integral] = [rowAt(rates, step), rowAt(rates, step + 1), rowAt(integrals, step)];
              const [first, second] = [rowAt(brownian, step), rowAt(normals, 2 * step)];
              wasm.logBlock(rowAt(uniforms, 3 * step), exponentials, count);
              wasm.affineBlock(exponentials, exponentials, count, -1, 0);
              wasm.absorbedBesselStep(before, exponentials, first, second, after, count, decay, Math.sqrt(unit));
              const gammas = nextGammas(shape, rowAt(normals, 2 * step + 1), rowAt(uniforms, 3 * step + 1));
              wasm.addScaledBlock(gammas, after, count, 2 * unit);
              wasm.mixRows(before, after, integral, count, weight, weight, rest);
              wasm.mixRows(rowAt(deflators, step), integral, rowAt(deflators, step + 1), count, 1, -1, 0);
            }
            wasm.expRows(deflators, deflators, steps + 1, count, 1);

            function variances(): Address {
              const out = allocateRows(kernel, steps);
              moves.forEach((_, step) =>
                wasm.affineBlock(rowAt(integrals, step), rowAt(out, step), count, square(volatility), 0),
              );
              return out;
            }

            const bond = (row: number, tenor: number): Address =>
              affineBond(kernel, rowAt(rates, row), count, ...bondTerms(spec, tenor));
            return new Paths(kernel, {
              count,
              steps,
              spots,
              scale: "level",
              states: [rates],
              variances,
              deflators,
              bond,
            });
          },
        };
      },
    };
  },
};
