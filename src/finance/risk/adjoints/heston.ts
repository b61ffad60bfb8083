// The quadratic-exponential step in reverse. The switch between its two forms is a small jump in a path, which matches
// two moments on either side and is left out of the derivative (Chan and Joshi 2013).
import { HestonSlope, HestonStep } from "../../../generated/kernel-layouts.js";
import { type Address, doubleAt } from "../../../kernel/address.js";
import { allocateRows, LANES, rowAt } from "../../../kernel/rows.js";
import { Table } from "../../../kernel/table.js";
import { square } from "../../../numerics/elementary.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { endWeight } from "../../models/reversion.js";
import { type HestonSpec, hestonSteps } from "../../models/types/heston.js";
import { type SetUp, setUpTable } from "../set-up.js";
import type { AssetAdjoint, AssetOf } from "./equity.js";

/** The step's numbers have terms in 1 / xi that cancel, and below this too few digits are left of their derivatives. */
const LEAST_XI = 1e-3;
/** Towards ±1 a path's derivative by rho grows without bound. */
const WIDEST_RHO = 0.9999;

export function hestonStep(base: SetUp, asset: AssetOf<HestonSpec>): AssetAdjoint | undefined {
  const spec = asset.in(base.spec);
  if (spec.xi < LEAST_XI) return undefined;
  const numbers = new Table(hestonSteps(spec, base.times));
  const stepTable = setUpTable(
    base,
    (whole) => [asset.in(whole)],
    (times, own) => hestonSteps(own, times),
  );
  const startTable = setUpTable(
    base,
    (whole) => [asset.in(whole).v0],
    (_, v0) => [v0],
  );
  // A bridge's variance is weight · (v + v′) + rest.
  const bridgeNumbers = (times: readonly number[], { kappa, theta }: HestonSpec): number[] =>
    stepLengths(times).flatMap((dt) => [endWeight(kappa, dt), theta * (dt - 2 * endWeight(kappa, dt))]);
  const bridge = bridgeNumbers(base.times, spec);
  const bridgeTable = setUpTable(base, (whole) => [asset.in(whole)], bridgeNumbers);

  return {
    factors: 2,
    // Each return of the variance from zero multiplies the second moment of its derivative by about xi² / 4κθ.
    noisy: square(spec.xi) > 6 * spec.kappa * spec.theta,
    isSingular: (name) => name === "rho" && Math.abs(spec.rho) > WIDEST_RHO,
    open({ kernel, count, hidden, byLog }, sink) {
      const { wasm } = kernel;
      const [steps, start] = [sink.open(stepTable), sink.open(startTable)];
      const [byLevel, slopes] = [kernel.filled(LANES, 0), allocateRows(kernel, HestonSlope.Length)];
      const by = (row: number): Address => rowAt(slopes, row);
      return ({ step, normals, second, byVariance, byNormal }) => {
        const [first, levels] = [step * HestonStep.Length, rowAt(hidden!, step)];
        const own = doubleAt(numbers.address(kernel), first);
        if (byVariance !== undefined) wasm.addScaledBlock(byVariance, byLevel, count, bridge[2 * step]);
        wasm.hestonAdjoint(own, normals, second, levels, byLog, byLevel, slopes, count);
        if (byVariance !== undefined) {
          wasm.addScaledBlock(byVariance, byLevel, count, bridge[2 * step]);
          const bridges = sink.open(bridgeTable);
          for (const end of [0, 1]) bridges?.add(2 * step, byVariance, rowAt(levels, end));
          bridges?.add(2 * step + 1, byVariance);
        }
        if (steps) {
          steps.add(first + HestonStep.Decay, by(HestonSlope.Mean), levels);
          steps.add(first + HestonStep.MeanBase, by(HestonSlope.Mean));
          steps.add(first + HestonStep.SpreadSlope, by(HestonSlope.Spread), levels);
          steps.add(first + HestonStep.SpreadBase, by(HestonSlope.Spread));
          steps.add(first + HestonStep.Leverage, by(HestonSlope.Leverage));
          steps.add(first + HestonStep.OwnSlope, by(HestonSlope.OwnSlope));
          steps.add(first + HestonStep.OwnBase, by(HestonSlope.OwnBase));
          steps.add(first + HestonStep.Carry, byLog);
          steps.add(first + HestonStep.Rho, by(HestonSlope.Rho));
          steps.add(first + HestonStep.RhoComplement, by(HestonSlope.RhoComplement));
        }
        if (byNormal !== undefined) wasm.affineBlock(by(HestonSlope.Normal), byNormal, count, 1, 0);
        if (step === 0) start?.add(0, byLevel);
      };
    },
  };
}
