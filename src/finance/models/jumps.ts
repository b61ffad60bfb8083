// Lognormal jumps on top of a diffusion (Merton 1976), with a drift that leaves the asset's mean as it was.
import { JumpStep } from "../../generated/kernel-layouts.js";
import { LANES, rowAt } from "../../kernel/rows.js";
import { packSlots, type SlotValues } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { exp, expm1, square } from "../../numerics/elementary.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";
import { poissonLogMass } from "../../numerics/log-gamma.js";
import { stepLengths } from "../../samplers/core/draws.js";
import { real } from "../../validation/fields.js";
import { bridgeSteps, horizonOf } from "./grid.js";
import type { Model } from "./model.js";

/** A bridge takes a step's jump for diffusion, so few steps should hold one. */
const BRIDGE_STEPS_PER_JUMP = 128;

/** The fields that Merton's and Bates's models add to their diffusions. */
export const jumpFields = {
  /** The mean number of jumps a year, up to 1,000. */
  jumpIntensity: real({ min: 0, max: 1000 }),
  /** The mean of a jump in the asset's logarithm. */
  jumpMean: real({ min: -10, max: 2 }),
  /** The standard deviation of a jump in the asset's logarithm. */
  jumpSd: real({ min: 0, max: 2 }),
};

type Jumps = Record<keyof typeof jumpFields, number>;

function stepNumbers({ jumpIntensity, jumpMean, jumpSd }: Jumps, dt: number): SlotValues<typeof JumpStep> {
  const mean = jumpIntensity * dt;
  const mode = Math.floor(mean);
  const calm = exp(-mean);
  const [ModeMass, ModeCdf] =
    mode === 0 ? [calm, calm] : [exp(poissonLogMass(mode, mean)), incompleteGamma(mode + 1, mean).upper];
  const Compensation = mean * expm1(jumpMean + square(jumpSd) / 2);
  return { Mean: mean, Calm: calm, ModeMass, ModeCdf, Compensation, JumpMean: jumpMean, JumpSd: jumpSd };
}

/** `diffusion` is of one asset, on the log scale. */
export function withJumps(diffusion: Model, jumps: Jumps): Model {
  if (jumps.jumpIntensity === 0 || (jumps.jumpMean === 0 && jumps.jumpSd === 0)) return diffusion;
  const { spots, names, discount, prepaidForward, affine } = diffusion;
  const { jumpIntensity, jumpMean, jumpSd } = jumps;
  return {
    spots,
    names,
    discount,
    prepaidForward,
    proportional: diffusion.proportional,
    deterministic: false,
    jumps: true,
    affine: affine && { ...affine, jumpIntensity, jumpMean, jumpSd },
    typicalVolatility: diffusion.typicalVolatility ?? (() => Math.sqrt(diffusion.logReturn?.(0, 1).variance ?? 0)),
    scheme(request) {
      const horizon = horizonOf(request);
      const fewestSteps = Math.max(bridgeSteps(horizon), BRIDGE_STEPS_PER_JUMP * jumps.jumpIntensity * horizon);
      const { layout, biased, cost, simulate } = diffusion.scheme(
        request.continuous ? { ...request, fewestSteps } : request,
      );
      const steps = layout.times.length;
      const table = new Table(
        packSlots(
          JumpStep,
          stepLengths(layout.times).map((dt) => stepNumbers(jumps, dt)),
        ),
      );
      return {
        layout: { ...layout, normals: layout.normals + steps, uniforms: layout.uniforms + steps },
        biased: biased || request.continuous,
        cost: cost + 2 * steps + 10 * Math.sqrt(steps * jumps.jumpIntensity * horizon),
        simulate(kernel, draws) {
          const paths = simulate(kernel, draws);
          const [uniforms, normals] = [rowAt(draws.uniforms, layout.uniforms), rowAt(draws.normals, layout.normals)];
          const [logs, totals] = [paths.data.states[0], kernel.filled(LANES, 0)];
          kernel.wasm.addJumps(table.address(kernel), steps, uniforms, normals, logs, totals, draws.count);
          return paths;
        },
      };
    },
  };
}
