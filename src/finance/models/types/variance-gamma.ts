// log S is a Brownian motion with drift theta, read on a gamma clock whose variance is nu a year (Madan, Carr and
// Chang 1998). Each step is exact.
import * as v from "valibot";
import { WasmonteError } from "../../../errors.js";
import type { Address } from "../../../kernel/kernel.js";
import { rowAt } from "../../../kernel/rows.js";
import { log1p, square } from "../../../numerics/elementary.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { real } from "../../../validation/fields.js";
import { volatilityField } from "../../market/fields.js";
import { carry } from "../../market/forward.js";
import { withDividends } from "../dividends.js";
import { gammaRows } from "../gammas.js";
import { bridgeSteps, overSteps } from "../grid.js";
import type { Model, ModelType } from "../model.js";
import { constantRows, Paths, rowsFrom } from "../paths.js";
import { knownDeflators, marketFields, marketGrid, marketModel, movedWithVolatility } from "../single-asset.js";
import { blackScholes } from "./black-scholes.js";

/** A steadier clock than this is the calendar. */
const LEAST_NU = 1e-14;
/** The path moves by jumps alone, so its extremes show only in steps that are short beside nu. */
const BRIDGE_STEPS_PER_NU = 32;

const schema = v.strictObject({
  ...marketFields,
  /** The Brownian motion's volatility a year. */
  volatility: volatilityField,
  /** The variance of the clock after a year, which makes the tails fat. 0 gives Black–Scholes. */
  nu: real({ min: 0, max: 10 }),
  /** The Brownian motion's drift a year, which makes the skew. */
  theta: real({ min: -10, max: 10 }),
});

export const varianceGamma: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: 0.12, nu: 0.2, theta: -0.14 },
  moved: movedWithVolatility,
  create(spec) {
    const { volatility, nu, theta } = spec;
    if (nu < LEAST_NU) return blackScholes.create(spec);
    const growth = nu * (theta + square(volatility) / 2);
    if (growth >= 1) {
      const message = `The asset has no finite mean unless nu · (theta + volatility² / 2) is below 1, but it is ${growth}. Lower model.nu, model.theta or model.volatility.`;
      throw new WasmonteError("invalid-argument", message, { field: "model.nu" });
    }
    const compensation = log1p(-growth) / nu;
    const market = marketModel(spec);
    const deterministic = volatility === 0 && theta === 0;
    const model: Model = {
      ...market,
      proportional: true,
      jumps: true,
      deterministic,
      typicalVolatility: () => volatility,
      scheme(request) {
        const biased = request.continuous && !deterministic;
        const defaultSteps = (horizon: number): number =>
          Math.max(4 * bridgeSteps(horizon), (BRIDGE_STEPS_PER_NU * horizon) / nu);
        const times = marketGrid(spec, request, biased ? defaultSteps : undefined);
        const steps = times.length;
        const lengths = stepLengths(times);
        const drifts = overSteps(times, (from, to) => carry(spec, from, to) + compensation * (to - from));
        const deflators = knownDeflators(spec.rate, times);
        // A step is one jump when it is short beside nu, and nearly Brownian when it is long.
        const bridgeVariances = lengths.map((dt) => square(volatility * dt) / (dt + nu));
        return {
          layout: { times, factors: 1, normals: steps, uniforms: 2 * steps },
          biased,
          cost: 12 * steps,
          simulate(kernel, { count, brownian, normals, uniforms }) {
            const logs = rowsFrom(kernel, 0, steps);
            const nextGammas = gammaRows(kernel, count);
            const [skew, deviation] = [theta * nu, volatility * Math.sqrt(nu)];
            for (const [step, dt] of lengths.entries()) {
              const [row, z] = [rowAt(logs, step), rowAt(brownian, step)];
              const gammas = nextGammas(dt / nu, rowAt(normals, step), rowAt(uniforms, 2 * step));
              kernel.wasm.varianceGammaStep(row, gammas, z, count, drifts[step], skew, deviation);
            }
            const variances = (): Address => constantRows(kernel, bridgeVariances, count);
            const { spots } = market;
            return new Paths(kernel, { count, steps, spots, scale: "log", states: [logs], variances, deflators });
          },
        };
      },
    };
    return withDividends(model, [spec.dividends]);
  },
};
