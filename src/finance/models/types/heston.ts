// dS / S = (rate − dividend) dt + √v dW, and dv = kappa (theta − v) dt + xi √v dZ, with dW dZ = rho dt (Heston 1993).
import * as v from "valibot";
import { WasmonteError } from "../../../errors.js";
import { HestonStep } from "../../../generated/kernel-layouts.js";
import type { Address } from "../../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { packSlots, type SlotValues } from "../../../kernel/struct.js";
import { Table } from "../../../kernel/table.js";
import { exp, square } from "../../../numerics/elementary.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { real, withUnit } from "../../../validation/fields.js";
import { reversionField } from "../../market/fields.js";
import { carry } from "../../market/forward.js";
import { withDividends } from "../dividends.js";
import { bridgeSteps, timeAt } from "../grid.js";
import type { Model, ModelInput, ModelType } from "../model.js";
import { Paths } from "../paths.js";
import { decayIntegral, endWeight } from "../reversion.js";
import { knownDeflators, marketFields, marketGrid, marketModel, movedMarket } from "../single-asset.js";

const SCRATCH_ROWS = 6;
/** A smaller xi changes no digit of the variance. */
const LEAST_XI = 1e-20;
/** With 2 kappa theta / xi² under this, the variance rests at zero and moves in rare bursts, which a hedge cannot be fitted to. */
const STICKY_VARIANCE = 0.1;
const varianceField = withUnit("variance", real({ min: 0, max: 25 }));

const schema = v.strictObject({
  ...marketFields,
  /** The variance today: 0.04 is a volatility of 20%. */
  v0: varianceField,
  /** The speed, a year, at which the variance returns to `theta`. */
  kappa: reversionField,
  /** The variance in the long run. */
  theta: varianceField,
  /** The volatility of the variance. */
  xi: real({ min: 0, max: 10 }),
  /** The correlation of the asset and its variance. */
  rho: real({ min: -1, max: 1 }),
});

export type HestonSpec = v.InferOutput<typeof schema>;

function stepNumbers(spec: HestonSpec, from: number, to: number): SlotValues<typeof HestonStep> {
  const { kappa, theta } = spec;
  const [xi, rho] = spec.xi < LEAST_XI ? [0, 0] : [spec.xi, spec.rho];
  const dt = to - from;
  const [decay, b, weight] = [exp(-kappa * dt), decayIntegral(kappa, dt), endWeight(kappa, dt)];
  const spread = (square(xi) * b) / 2;
  const leverage = rho === 0 ? 0 : (rho * (1 + kappa * weight)) / xi - (square(rho) * weight) / 2;
  // The next variance has an exponential tail, whose scale is at most 5/3 of this spread.
  if (2 * leverage * spread > 1) {
    const message = `With xi ${xi} and rho ${rho}, the asset has no finite mean after a step of ${dt} years. Use more steps, or leave them to the model.`;
    throw new WasmonteError("invalid-argument", message, { field: "steps" });
  }
  const independent = 1 - square(rho);
  // The ends of a step explain only part of the correlated noise. Adding the rest makes the limit of a small xi exact.
  const unexplained = weight * square(rho * kappa * weight);
  return {
    Decay: decay,
    MeanBase: theta * kappa * b,
    SpreadSlope: spread * decay,
    SpreadBase: (spread * theta * kappa * b) / 2,
    Leverage: leverage,
    OwnSlope: independent * weight + unexplained,
    OwnBase: theta * (dt - 2 * weight - 2 * unexplained),
    Carry: carry(spec, from, to),
    Rho: rho,
    RhoComplement: Math.sqrt(independent),
  };
}

/** The numbers of each step, as `HestonStep` lays them out. */
export function hestonSteps(spec: HestonSpec, times: readonly number[]): Float64Array {
  return packSlots(
    HestonStep,
    times.map((time, step) => stepNumbers(spec, timeAt(times, step), time)),
  );
}

/** Vega moves √v0 and √theta together. */
export function movedHeston<Moved extends HestonSpec>(spec: Moved, input: ModelInput, by: number): Moved {
  if (input !== "volatility") return movedMarket(spec, input, by);
  return { ...spec, v0: square(Math.sqrt(spec.v0) + by), theta: square(Math.sqrt(spec.theta) + by) };
}

export const heston: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 },
  moved: movedHeston,
  create(spec) {
    const { v0, kappa, theta, xi } = spec;
    const market = marketModel(spec);
    const deterministic = v0 === 0 && kappa * theta === 0;
    const stochastic = xi >= LEAST_XI && !deterministic;
    const model: Model = {
      ...market,
      proportional: true,
      names: ["spot", "variance"],
      deterministic,
      hiddenMean:
        2 * kappa * theta < STICKY_VARIANCE * square(xi)
          ? undefined
          : (span) => ({ decay: exp(-kappa * span), shift: theta * kappa * decayIntegral(kappa, span) }),
      affine: { v0, kappa, theta, xi, rho: spec.rho, jumpIntensity: 0, jumpMean: 0, jumpSd: 0 },
      typicalVolatility: () => Math.sqrt((v0 + theta) / 2),
      scheme(request) {
        const biased = stochastic || (request.continuous && kappa > 0 && v0 !== theta);
        // The bias falls as dt². With xi = 2 over ten years it is −0.6% at 80 steps, and these are 320. A bridge's falls as dt.
        const defaultSteps = (horizon: number): number =>
          Math.max(request.continuous ? 4 * bridgeSteps(horizon) : 16, horizon * Math.max(8, 16 * xi, 2 * kappa));
        const times = marketGrid(spec, request, biased ? defaultSteps : undefined);
        const steps = times.length;
        const table = new Table(hestonSteps(spec, times));
        const deflators = knownDeflators(spec.rate, times);
        return {
          layout: { times, factors: 2, normals: 0, uniforms: 0 },
          biased,
          weakOrder: request.continuous ? 1 : 2,
          cost: 6 * steps,
          simulate(kernel, { brownian, count }) {
            const { wasm } = kernel;
            const [logs, levels] = [allocateRows(kernel, steps + 1), allocateRows(kernel, steps + 1)];
            const scratch = allocateRows(kernel, SCRATCH_ROWS);
            wasm.hestonPaths(table.address(kernel), steps, brownian, logs, levels, scratch, count, v0);

            function variances(): Address {
              const out = allocateRows(kernel, steps);
              for (const [step, dt] of stepLengths(times).entries()) {
                const weight = endWeight(kappa, dt);
                const [before, after] = [rowAt(levels, step), rowAt(levels, step + 1)];
                wasm.mixRows(before, after, rowAt(out, step), count, weight, weight, theta * (dt - 2 * weight));
              }
              return out;
            }

            const { spots } = market;
            const [states, hidden] = [[logs], [levels]];
            return new Paths(kernel, { count, steps, spots, scale: "log", states, hidden, variances, deflators });
          },
        };
      },
    };
    return withDividends(model, [spec.dividends]);
  },
};
