// Cash dividends: the spot falls by each amount on its ex-dividend date.
import type { Kernel } from "../../kernel/kernel.js";
import { LANES, rowAt } from "../../kernel/rows.js";
import { countUpTo } from "../../numerics/sorted.js";
import { type CashDividend, dividendsUntil } from "../market/forward.js";
import { horizonOf } from "./grid.js";
import type { Model, PathRequest } from "./model.js";
import type { PathData } from "./paths.js";

/** Years, about 30 ms. A grid time this long before a dividend sees the price with the dividend still in it. */
const MOMENT = 1e-9;

/** A date within this share of a dividend's time is that time but for rounding, as a third of 0.3 is 0.1. */
const ROUNDING = 5e-12;

/** A dividend on a time grid. It is paid at the end of the step that leads to `row`. */
export interface Payout {
  row: number;
  amount: number;
}

/** The last moment at which the asset still carries a dividend that is paid at `time`. */
export function cumDividendTime(time: number): number {
  return Math.max(time - MOMENT, time / 2);
}

/**
 * The request with the dividends' dates in it. For a product that watches the path all the time each drop gets a step
 * of its own, so that the Brownian bridge of the step before ends at the price before the drop.
 */
export function withDividendDates(request: PathRequest, dividends: readonly CashDividend[] | undefined): PathRequest {
  const due = dividendsUntil(dividends, horizonOf(request) * (1 + ROUNDING));
  if (due.length === 0) return request;
  const own = [...request.dates].sort((a, b) => a - b);
  const times = due.map(({ time }) => {
    const nearest = own[countUpTo(own, time * (1 + ROUNDING)) - 1];
    return nearest >= time * (1 - ROUNDING) ? nearest : time;
  });
  const dates = [...own, ...times].sort((a, b) => a - b);
  const isPreceded = (time: number): boolean => dates[countUpTo(dates, time - 2 * MOMENT)] < time;
  const moments = request.continuous ? times.filter((time) => !isPreceded(time)).map(cumDividendTime) : [];
  return { ...request, dates: [...dates, ...moments] };
}

/** The dividends that fall on a grid made by `withDividendDates`. */
export function payoutsOn(times: readonly number[], dividends: readonly CashDividend[] | undefined): Payout[] {
  return dividendsUntil(dividends, (times.at(-1) ?? 0) * (1 + ROUNDING)).map(({ time, amount }) => ({
    row: countUpTo(times, time * (1 + ROUNDING)),
    amount,
  }));
}

/** What a model with these dividends says of them, in place of what it would say without. */
export function dividendTraits(
  { prepaidForward }: Pick<Model, "prepaidForward">,
  dividends: readonly (readonly CashDividend[] | undefined)[],
): Pick<Model, "prepaidForward" | "dividendTimes"> {
  const times = dividends.map((each) => dividendsUntil(each).map(({ time }) => time));
  return {
    dividendTimes: [...new Set(times.flat())].sort((a, b) => a - b),
    // A ruined asset pays less than was promised, so the mean after a dividend is not known exactly.
    prepaidForward: (asset, time) =>
      time * (1 + ROUNDING) >= times[asset][0] ? undefined : prepaidForward?.(asset, time),
  };
}

/** Lowers the logarithms of one asset from each dividend on. The drops so far are added as one row. */
function payOut(kernel: Kernel, { states, spots, steps, count }: PathData, asset: number, payouts: Payout[]): void {
  const drops = kernel.filled(LANES, 0);
  payouts.forEach(({ row, amount }, i) => {
    const logs = rowAt(states[asset], row);
    kernel.wasm.addDividendDrop(logs, drops, count, amount / spots[asset]);
    kernel.wasm.addToRows(drops, logs, (payouts[i + 1]?.row ?? steps + 1) - row, count);
  });
}

/** `model` with a list of dividends for each asset. Its log-returns must not depend on the spot. */
export function withDividends(model: Model, dividends: readonly (readonly CashDividend[] | undefined)[]): Model {
  const all = dividends.flatMap((each) => dividendsUntil(each));
  if (all.length === 0) return model;
  const { logReturn, typicalVolatility = () => Math.sqrt(logReturn?.(0, 1).variance ?? 0) } = model;
  return {
    ...model,
    ...dividendTraits(model, dividends),
    proportional: false,
    logReturn: undefined,
    typicalVolatility,
    scheme(request) {
      const { layout, biased, cost, simulate } = model.scheme(withDividendDates(request, all));
      const payouts = dividends.map((each) => payoutsOn(layout.times, each));
      return {
        layout,
        biased,
        cost: cost + 3 * payouts.flat().length + layout.times.length / 4,
        simulate(kernel, draws) {
          const paths = simulate(kernel, draws);
          payouts.forEach((each, asset) => payOut(kernel, paths.data, asset, each));
          return paths;
        },
      };
    },
  };
}
