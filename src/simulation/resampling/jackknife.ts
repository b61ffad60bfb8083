// The jackknife (Quenouille 1956, Tukey 1958).
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { agreementWarning, criticalValue, type Estimate } from "../../statistics/estimate.js";
import { summarize } from "../../statistics/moments.js";
import { parseOptions } from "../../validation/parse.js";
import { checkStatistic, type Data, dataField, functionField, itemsAt, tabulate } from "./statistic.js";

/** The time grows with the square of the length. */
const MOST_ITEMS = 50_000;

const schema = v.strictObject({ data: dataField, statistic: functionField<Data>() });

export interface JackknifeOptions<Items extends Data = Data> {
  /** From 2 to 50,000 independent observations, in an array or a typed array. */
  data: Items;
  /** A smooth function of such a list, so not a quantile. It gets a fresh copy each time. */
  statistic: (data: Items) => number;
}

/** `value` is the statistic of the data, and the interval is Student's about it. */
export interface JackknifeResult extends Estimate {
  /** The estimated bias of `value`: subtract it to correct it. */
  bias: number;
  /** The statistic with each item left out in turn. */
  values: Float64Array;
}

/** `tabulate` of the data with each item left out in turn. */
export function leaveOneOut(data: Data, statistic: (data: Data) => unknown, names?: readonly string[]): Float64Array[] {
  const { length } = data;
  if (length > MOST_ITEMS) {
    throw invalid("data.length", length, `at most ${MOST_ITEMS} for a jackknife`, "limit-exceeded");
  }
  return tabulate(statistic, names, length, (out) => itemsAt(data, length - 1, (i) => (i < out ? i : i + 1)));
}

/** The bias and standard error of a statistic, from leaving out each observation in turn. It draws nothing. */
export function jackknife<Items extends Data>(options: JackknifeOptions<Items>): JackknifeResult {
  const { data, statistic } = parseOptions(schema, options);
  const [replicates] = leaveOneOut(data, statistic);
  const { count, mean, squares } = summarize(replicates);
  const value = checkStatistic(statistic(itemsAt(data, count, (i) => i)), "statistic");
  const stdError = Math.sqrt((squares * (count - 1)) / count);
  const halfWidth = criticalValue(count - 1) * stdError;
  return {
    value,
    stdError,
    interval: [value - halfWidth, value + halfWidth],
    bias: (count - 1) * (mean - value),
    values: replicates,
    warnings: stdError > 0 ? [] : [agreementWarning(count, "replicates")],
  };
}
