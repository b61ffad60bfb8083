// A step of the logarithm is mean + deviation · z, so the derivative by it passes through unchanged.
import { square } from "../../../numerics/elementary.js";
import { rootMeanSquare, type TermStructure } from "../../market/curve.js";
import { carry, type ForwardTerms } from "../../market/forward.js";
import { overSteps } from "../../models/grid.js";
import { type SetUp, setUpTable } from "../set-up.js";
import type { AssetAdjoint, AssetOf } from "./equity.js";

export interface LognormalAsset extends ForwardTerms {
  volatility: TermStructure;
}

export function blackScholesStep(base: SetUp, asset: AssetOf<LognormalAsset>): AssetAdjoint {
  const deviationsOf = (times: readonly number[], volatility: TermStructure): Float64Array =>
    overSteps(times, (from, to) => rootMeanSquare(volatility, from, to) * Math.sqrt(to - from));
  const deviations = deviationsOf(base.times, asset.in(base.spec).volatility);
  const deviationTable = setUpTable(base, (spec) => [asset.in(spec).volatility], deviationsOf);
  const meanTable = setUpTable(
    base,
    (spec) => {
      const { rate, dividend, volatility } = asset.in(spec);
      return [rate, dividend, volatility];
    },
    (times, rate, dividend, volatility) =>
      overSteps(
        times,
        (from, to) =>
          carry({ rate, dividend }, from, to) - (square(rootMeanSquare(volatility, from, to)) * (to - from)) / 2,
      ),
  );
  return {
    factors: 1,
    open({ kernel, count, byLog }, sink) {
      const [byMean, byDeviation] = [sink.open(meanTable), sink.open(deviationTable)];
      return ({ step, normals, byVariance, byNormal }) => {
        byMean?.add(step, byLog);
        byDeviation?.add(step, byLog, normals);
        if (byVariance !== undefined) byDeviation?.add(step, byVariance, undefined, 2 * deviations[step]);
        if (byNormal !== undefined) kernel.wasm.affineBlock(byLog, byNormal, count, deviations[step], 0);
      };
    },
  };
}
