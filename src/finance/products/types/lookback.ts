import * as v from "valibot";
import type { Address } from "../../../kernel/kernel.js";
import { LANES } from "../../../kernel/rows.js";
import { amountField } from "../../market/fields.js";
import { rowsOf } from "../../models/grid.js";
import type { Paths } from "../../models/paths.js";
import { vanillaControls } from "../controls.js";
import { continuousExtreme, extremeOver } from "../extremes.js";
import type { ProductType } from "../product.js";
import {
  monitoringField,
  optionFields,
  requireOneAsset,
  requireStarted,
  scheduleTimes,
  signOf,
  splitAtToday,
  startField,
  vanillaValue,
  watchedSoFar,
} from "../terms.js";
import { type Underlying, vanillaSlopes } from "../vanilla.js";

/** A share of the spot. A new trade is at its kink, where a short step gives a delta with little bias. */
const LEAST_MARGIN = 1e-3;

const schema = v.strictObject({
  ...optionFields,
  /** With a strike, a call is on the highest value and a put on the lowest. Without, the best value is the strike. */
  strike: v.optional(amountField),
  /** `"continuous"`, which includes today; a count of evenly spaced dates that end at maturity; or their times. */
  monitoring: monitoringField,
  /** With a market, the date on which `"continuous"` monitoring began. Fixings from then on count. */
  start: startField,
  /** The highest or lowest value before today, whichever the option looks for. */
  pastExtreme: v.optional(amountField),
});

export const lookback: ProductType<typeof schema> = {
  schema,
  example: { right: "call", maturity: 1, monitoring: "continuous" },
  age(spec, history) {
    const { right, strike, maturity } = spec;
    const pick = (strike === undefined) === (right === "call") ? Math.min : Math.max;
    let { pastExtreme } = spec;
    for (const value of watchedSoFar(spec, history)) pastExtreme = pick(pastExtreme ?? value, value);
    const { future } = splitAtToday(spec.monitoring, "monitoring");
    if (typeof future !== "object" || future.length > 0)
      return { ...spec, start: undefined, monitoring: future, pastExtreme };
    // With no date left the extreme is known: it is a plain option's strike, or fixes the payment as an average would.
    if (strike === undefined) return { type: "european", right, strike: pastExtreme, maturity };
    return { type: "asian", right, strike, maturity, fixings: 0, pastFixings: [pastExtreme] };
  },
  create({ right, strike, maturity, monitoring, start, pastExtreme }, model) {
    requireStarted(start);
    requireOneAsset(model, "lookback");
    const continuous = monitoring === "continuous";
    const dates = continuous ? [] : scheduleTimes(monitoring, maturity, "monitoring");
    const sign = strike === undefined ? -signOf(right) : signOf(right);
    // Where today counts, the price bends as the spot passes the strike or the past extreme, whichever is further out.
    const [spot] = model.spots;
    const kink =
      sign * Math.max(...[strike, pastExtreme].map((level) => (level === undefined ? -Infinity : sign * level)));
    const margin = Math.max(Math.abs(spot - kink), LEAST_MARGIN * (Math.abs(spot) || 1));
    return {
      spotMargin: continuous || dates[0] === 0 ? margin : undefined,
      dates: [...dates, maturity],
      continuous,
      uniformsPerStep: continuous ? 1 : 0,
      terminal: !continuous,
      payoff(times) {
        const last = times.length;
        const rows = rowsOf(dates, times);
        const onDates = extremeOver(rows, sign);
        const pathExtreme = (uniforms: Address): Underlying =>
          continuous ? continuousExtreme(uniforms, sign) : onDates;
        // Without a strike, the option is on the extreme less the last value.
        const [side, against] =
          strike === undefined ? ([right === "call" ? "put" : "call", 0] as const) : [right, strike];

        /** A new row of the underlying. `beyondPast` becomes 0 where the path stays within the past extreme. */
        function underlyingOf(paths: Paths, uniforms: Address, beyondPast?: Address): Address {
          const { kernel, count } = paths;
          const extreme = pathExtreme(uniforms).value(paths);
          if (pastExtreme !== undefined) {
            if (beyondPast) kernel.wasm.digitalPayoff(extreme, beyondPast, count, pastExtreme, sign, 1);
            kernel.wasm.extremeBlock(kernel.filled(count, pastExtreme), extreme, extreme, count, sign);
          }
          if (strike === undefined) kernel.wasm.addScaledBlock(paths.spot(last), extreme, count, -1);
          return extreme;
        }

        return {
          value: (paths, uniforms) => vanillaValue(paths, underlyingOf(paths, uniforms), last, side, against),
          adjoint: () => ({
            smoothed: false,
            sweep(adjoints, uniforms, values) {
              const { paths } = adjoints;
              const beyondPast = paths.kernel.filled(LANES, 1);
              const slopes = vanillaSlopes(paths, underlyingOf(paths, uniforms, beyondPast), last, side, against);
              if (strike === undefined) adjoints.addToSpot(last, 0, slopes, -1);
              paths.kernel.wasm.multiplyBlock(slopes, beyondPast, slopes, paths.count);
              pathExtreme(uniforms).adjoint(adjoints, slopes);
              adjoints.addToDeflator(last, values);
            },
          }),
          controls: (paths) => vanillaControls(paths, model, { right, strike: strike ?? spot, maturity }),
        };
      },
    };
  },
};
