import type { Estimation } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import type { EstimandResult, EstimationResults } from "../../engine/results.js";
import { firstOutputs } from "../../engine/tally.js";
import { WasmonteError } from "../../errors.js";
import { agreementWarning, type Estimate, exactEstimate, notFinite, type Warning } from "../../statistics/estimate.js";
import type { GreekName } from "../risk/greek.js";
import { NO_INPUT } from "../risk/plan.js";
import { biasReport } from "./bias-report.js";
import { BookRisk } from "./book-risk.js";
import { type BookJob, type Row, tradeError, weightOf } from "./plan-book.js";
import type {
  BookTotal,
  Greek,
  PriceResult,
  Sensitivity,
  StreamedBook,
  TradeList,
  TradePrice,
  TradeResult,
} from "./results.js";
import { riskEstimates, type RiskTally, type TradeRisk } from "./risk-tally.js";
import { RunningTotal } from "./running-total.js";
import type { Caveat } from "./valuation.js";

const DERIVATIVE_BIASES: Partial<Record<Caveat, string>> = {
  "difference-bias": "Some derivatives are differences over a small step, whose bias their errors do not cover.",
  "smoothing-bias":
    "The payoff jumps, so its derivatives are those of a slightly smoothed one, whose bias their errors do not cover. The price is not smoothed.",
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

function tradePrice(
  { caveats = [], greekLengths = [], terms, context, floor = -Infinity, bias, steps }: Row,
  result: EstimandResult,
): TradePrice {
  const { warnings, ...estimate } = result.estimate(0, "The payoff");
  let output = 1;
  const greeks = greekLengths.map((length, index): [GreekName, Greek] => {
    const name = terms!.greeks![index];
    if (length === NO_INPUT) {
      output++;
      return [name, { value: 0, stdError: 0 }];
    }
    const parts = Array.from({ length: Math.max(length, 1) }, () => greekEstimate(result, output++, name));
    for (const { code, message } of parts.flatMap((part) => part.warnings)) {
      if (!warnings.some((known) => known.code === code)) warnings.push({ code, message: `For ${name}: ${message}` });
    }
    if (length === 0) return [name, { value: parts[0].value, stdError: parts[0].stdError }];
    return [name, { value: parts.map(({ value }) => value), stdError: parts.map(({ stdError }) => stdError) }];
  });
  const value = Math.max(estimate.value, floor);
  const { warnings: biasWarnings, ...biases } = biasReport({ value, stdError: estimate.stdError }, caveats, bias);
  warnings.push(...biasWarnings);
  for (const code of caveats) {
    const message = DERIVATIVE_BIASES[code];
    if (message) warnings.push({ code, message });
  }
  warnings.push(...(context?.warnings ?? []).map((warning) => ({ ...warning })));
  return {
    ...estimate,
    value,
    interval: [Math.max(estimate.interval[0], floor), Math.max(estimate.interval[1], floor)],
    ...(context?.currency !== undefined && { currency: context.currency }),
    ...(context?.repairs.length && { repairs: [...context.repairs] }),
    ...(terms?.greeks && { greeks: Object.fromEntries(greeks) }),
    ...biases,
    paths: result.samples,
    steps: steps!,
    warnings,
    ...result.report,
  };
}

/** Adds a trade's sensitivities to its price, and its scenarios unless it is one of a book that has totals of them. */
function addRisk(
  priced: TradePrice & Pick<PriceResult, "scenarios">,
  { sensitivityKeys: keys, terms }: Row,
  risk: TradeRisk | undefined,
): void {
  if (risk?.error) throw new WasmonteError(risk.error.code, risk.error.message, risk.error);
  const { values, errors } = risk ? riskEstimates(risk) : { values: [], errors: [] };
  const numberAt = (i: number): Sensitivity => ({ value: values[i] + 0, stdError: errors[i] });
  const isFinite = (i: number): boolean => Number.isFinite(values[i] + errors[i]);
  if (keys) {
    priced.sensitivities = Object.fromEntries(keys.flatMap((key, i) => (isFinite(i) ? [[key, numberAt(i)]] : [])));
    const missing = keys.filter((_, i) => !isFinite(i));
    if (missing.length > 0) {
      const message = `There is no sensitivity to ${missing[0]}${missing.length > 1 ? ` and ${missing.length - 1} more` : ""}: a move of it changes the model's random numbers, or leaves its range. Use a scenario, or two prices.`;
      priced.warnings.push({ code: "sensitivity-missing", message });
    }
  }
  const first = keys?.length ?? 0;
  const broken = terms!.scenarios?.shifts.findIndex((_, i) => !isFinite(first + i)) ?? -1;
  if (broken >= 0) throw notFinite(`The payoff under scenarios[${broken}]`);
  if (terms!.scenarios?.converts === false)
    priced.scenarios = terms!.scenarios.shifts.map(({ name }, i) => ({ name, change: numberAt(first + i) }));
}

/** The trades' results, made from the tallies when they are asked for. */
class LazyTrades implements TradeList {
  readonly length: number;
  /** Warnings about the whole run, which every priced trade gets. */
  readonly warnings: Warning[] = [];
  /** For each row: its group, its place in the group, and its first output there. */
  private readonly places: Int32Array[];

  constructor(
    private readonly job: BookJob,
    private readonly results: EstimationResults,
    private readonly risk: RiskTally | undefined,
  ) {
    this.length = job.rows.length;
    const [groups, estimands, firsts] = (this.places = [0, 1, 2].map(() => new Int32Array(this.length)));
    for (const [group, rows] of job.members.entries()) {
      for (const [estimand, first] of firstOutputs(job.estimation.groups[group]).entries()) {
        const row = rows[estimand];
        [groups[row], estimands[row], firsts[row]] = [group, estimand, first];
      }
    }
  }

  at(index: number): TradeResult {
    const row = this.job.rows[index];
    const { id, error, exact } = row;
    if (error) return { id, error };
    const [groups, estimands, firsts] = this.places;
    try {
      const result = exact
        ? exactResult(this.job.estimation, exact)
        : this.results.of(groups[index], estimands[index], firsts[index]);
      const priced = tradePrice(row, result);
      if (row.terms!.sensitivities || row.terms!.scenarios) addRisk(priced, row, this.risk?.trades[index]);
      priced.warnings.push(...this.warnings);
      return { id, ...priced, ...(row.tags && { tags: row.tags }) };
    } catch (cause) {
      return { id, error: tradeError(cause) };
    }
  }

  *[Symbol.iterator](): Iterator<TradeResult> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }
}

export function bookResult(job: BookJob, results: EstimationResults, extra: unknown): StreamedBook {
  const tally = extra as RiskTally | undefined;
  const { rows, estimation, streams, totalled } = job;
  const trades = new LazyTrades(job, results, tally);
  const risk = totalled && job.hasRisk ? new BookRisk(job, tally) : undefined;
  const total = new RunningTotal();
  let paths = estimation.tolerance === undefined ? samplesIn(estimation.partition) : 0;
  let lostInRun = false;
  // Without a total or a tolerance, nothing here depends on the trades.
  if (totalled || estimation.tolerance !== undefined) {
    for (let index = 0; index < rows.length; index++) {
      const trade = trades.at(index);
      total.add(trade, weightOf(rows[index]));
      risk?.add(index, trade);
      lostInRun ||= trade.error !== rows[index].error;
      if (!trade.error) paths = Math.max(paths, trade.paths);
    }
  }
  const repairs = new Set(
    [...new Set(rows.map(({ context }) => context))].flatMap((context) => context?.repairs ?? []),
  );
  // A trade that failed during the run has spoilt the paired error of the sum.
  const error = totalled && !lostInRun ? results.totalError() : undefined;
  const sum: BookTotal = total.estimate(error);
  // A checkpoint from before there were batches has none of the paths that it ran.
  const batched = tally?.totalSizes.reduce((all, size) => all + size) === paths * job.members.flat().length;
  return {
    trades,
    // A total that left out a trade would be wrong without looking it.
    ...(totalled && (total.complete ? { total: sum } : { partialTotal: sum })),
    ...risk?.finish(sum, total.complete, error && batched ? paths : undefined),
    ...(repairs.size > 0 && { repairs: [...repairs] }),
    paths,
    seed: streams.seed,
  };
}

export function addBookWarning({ trades, total, partialTotal, groups = {} }: StreamedBook, warning: Warning): void {
  (trades as LazyTrades).warnings.push(warning);
  for (const sum of [total, partialTotal, ...Object.values(groups)]) sum?.warnings.push(warning);
}
