import type { Estimation } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import type { EstimandResult, EstimationResults } from "../../engine/results.js";
import { WasmonteError } from "../../errors.js";
import { agreementWarning, type Estimate, exactEstimate } from "../../statistics/estimate.js";
import type { GreekName } from "../risk/greek.js";
import { type BookJob, type Row, tradeError } from "./plan-book.js";
import type { BookResult, Greek, TradePrice, TradeResult } from "./results.js";
import type { Caveat } from "./valuation.js";

const CAVEATS: Record<Caveat, string> = {
  "time-step-bias":
    "The time steps only approximate the model or the contract, and the error does not cover that. Double the steps, or an American option's exercises, to see by how much.",
  "exercise-low-bias":
    "This is the price of a fitted exercise policy, which is a little below that of the best one. Its Greeks can be off by several percent.",
  "difference-bias": "Some Greeks are differences over a small step, whose bias their errors do not cover.",
};

/** A trade with nothing random about it, in the shape of one that was run. */
function exactResult({ tolerance, trace, partition }: Estimation, outputs: Float64Array): EstimandResult {
  return {
    samples: tolerance === undefined ? samplesIn(partition) : 0,
    report: { ...(trace && { trace: [] }), ...(tolerance !== undefined && { converged: true }) },
    estimate(output, what) {
      if (Number.isFinite(outputs[output])) return exactEstimate(outputs[output] + 0);
      throw new WasmonteError(
        "not-finite",
        `${what} is ${outputs[output]}. Check its definition and the scale of its inputs.`,
      );
    },
  };
}

/** A Greek's slopes are good to about ten digits, so its samples can differ by this share through rounding alone. */
const SLOPE_ROUNDING = 1e-8;

function greekEstimate(result: EstimandResult, output: number, name: GreekName): Estimate {
  const estimate = result.estimate(output, `The ${name}`);
  const spread = estimate.stdError * Math.sqrt(result.samples);
  if (spread > 0 && spread < SLOPE_ROUNDING * Math.abs(estimate.value)) {
    estimate.warnings.push(agreementWarning(result.samples, "samples"));
  }
  return estimate;
}

function tradePrice({ caveats = [], greekLengths = [], terms }: Row, result: EstimandResult): TradePrice {
  const { warnings, ...estimate } = result.estimate(0, "The payoff");
  let output = 1;
  const greeks = greekLengths.map((length, index): [GreekName, Greek] => {
    const name = terms!.greeks![index];
    const parts = Array.from({ length: Math.max(length, 1) }, () => greekEstimate(result, output++, name));
    for (const { code, message } of parts.flatMap((part) => part.warnings)) {
      if (!warnings.some((known) => known.code === code)) warnings.push({ code, message: `For ${name}: ${message}` });
    }
    if (length === 0) return [name, { value: parts[0].value, stdError: parts[0].stdError }];
    return [name, { value: parts.map(({ value }) => value), stdError: parts.map(({ stdError }) => stdError) }];
  });
  warnings.push(...caveats.map((code) => ({ code, message: CAVEATS[code] })));
  return {
    ...estimate,
    ...(terms?.greeks && { greeks: Object.fromEntries(greeks) }),
    paths: result.samples,
    warnings,
    ...result.report,
  };
}

function bookTotal(rows: readonly Row[], prices: readonly TradePrice[], results: EstimationResults): Estimate {
  const sumOf = (term: (price: TradePrice, quantity: number) => number): number =>
    prices.reduce((sum, price, row) => sum + term(price, rows[row].quantity ?? 1), 0);
  const value = sumOf((price, quantity) => quantity * price.value);
  // Where the trades' covariances are not known, the sum of their errors is a bound.
  const { stdError, halfWidth } = results.totalError() ?? {
    stdError: sumOf((price, quantity) => Math.abs(quantity) * price.stdError),
    halfWidth: sumOf((price, quantity) => Math.abs(quantity) * (price.interval[1] - price.value)),
  };
  const codes = new Set(prices.flatMap(({ warnings }) => warnings.map(({ code }) => code)));
  // The total has no Greeks.
  codes.delete("difference-bias");
  const warnings = [...codes].map((code) => ({ code, message: "Some of the trades have this warning." }));
  return { value, stdError, interval: [value - halfWidth, value + halfWidth], warnings };
}

export function bookResult(
  { rows, members, estimation, streams, totalled }: BookJob,
  results: EstimationResults,
): BookResult {
  const found = new Array<EstimandResult>(rows.length);
  members.forEach((group, index) => results.ofGroup(index).forEach((result, i) => (found[group[i]] = result)));

  const trades = rows.map((row, index): TradeResult => {
    const { id, error, exact } = row;
    if (error) return { id, error };
    try {
      return { id, ...tradePrice(row, exact ? exactResult(estimation, exact) : found[index]) };
    } catch (cause) {
      return { id, error: tradeError(cause) };
    }
  });

  const prices = trades.filter((trade) => trade.error === undefined);
  const least = estimation.tolerance === undefined ? samplesIn(estimation.partition) : 0;
  return {
    trades,
    // A total that left out a trade would be wrong without looking it.
    ...(totalled && prices.length === trades.length && { total: bookTotal(rows, prices, results) }),
    paths: prices.reduce((most, { paths }) => Math.max(most, paths), least),
    seed: streams.seed,
  };
}
