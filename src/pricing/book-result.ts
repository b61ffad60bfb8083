import { WasmonteError } from "../errors.js";
import { samplesIn } from "../estimation/cut.js";
import type { Finding, Findings } from "../estimation/findings.js";
import type { Study } from "../estimation/study.js";
import { type Estimate, exactEstimate, type Warning } from "../statistics/estimate.js";
import { type BookJob, type Row, tradeError } from "./plan-book.js";
import type { BookResult, TradePrice, TradeResult } from "./results.js";

const TIME_STEP_BIAS: Warning = {
  code: "time-step-bias",
  message: "The model is stepped approximately, and the error does not cover that. Double `steps` to see its size.",
};

/** A trade with nothing random about it, in the shape of one that was run. */
function exactFinding({ tolerance, trace, cut }: Study, outputs: Float64Array): Finding {
  return {
    samples: tolerance === undefined ? samplesIn(cut) : 0,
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

function tradePrice({ biased }: Row, finding: Finding): TradePrice {
  const { warnings, ...estimate } = finding.estimate(0, "The payoff");
  if (biased) warnings.push({ ...TIME_STEP_BIAS });
  return { ...estimate, paths: finding.samples, warnings, ...finding.report };
}

function bookTotal(rows: readonly Row[], prices: readonly TradePrice[], findings: Findings): Estimate {
  const sumOf = (term: (price: TradePrice, quantity: number) => number): number =>
    prices.reduce((sum, price, row) => sum + term(price, rows[row].quantity ?? 1), 0);
  const value = sumOf((price, quantity) => quantity * price.value);
  // Where the trades' covariances are not known, the sum of their errors is a bound.
  const { stdError, halfWidth } = findings.totalError() ?? {
    stdError: sumOf((price, quantity) => Math.abs(quantity) * price.stdError),
    halfWidth: sumOf((price, quantity) => Math.abs(quantity) * (price.interval[1] - price.value)),
  };
  const codes = new Set(prices.flatMap(({ warnings }) => warnings.map(({ code }) => code)));
  const warnings = [...codes].map((code) => ({ code, message: "Some of the trades have this warning." }));
  return { value, stdError, interval: [value - halfWidth, value + halfWidth], warnings };
}

export function bookResult({ rows, members, study, streams, totalled }: BookJob, findings: Findings): BookResult {
  const found = new Array<Finding>(rows.length);
  members.forEach((group, index) => findings.ofGroup(index).forEach((finding, i) => (found[group[i]] = finding)));

  const trades = rows.map((row, index): TradeResult => {
    const { id, error, exact } = row;
    if (error) return { id, error };
    try {
      return { id, ...tradePrice(row, exact ? exactFinding(study, exact) : found[index]) };
    } catch (cause) {
      return { id, error: tradeError(cause) };
    }
  });

  const prices = trades.filter((trade) => trade.error === undefined);
  const least = study.tolerance === undefined ? samplesIn(study.cut) : 0;
  return {
    trades,
    // A total that left out a trade would be wrong without looking it.
    ...(totalled && prices.length === trades.length && { total: bookTotal(rows, prices, findings) }),
    paths: prices.reduce((most, { paths }) => Math.max(most, paths), least),
    seed: streams.seed,
  };
}
