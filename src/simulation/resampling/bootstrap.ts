// The bootstrap (Efron 1979).
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { normalCdf, normalQuantile } from "../../numerics/normal.js";
import { drawManyBelow } from "../../random/integers.js";
import type { Rng } from "../../random/rng.js";
import type { Sampler } from "../../samplers/core/sampler.js";
import { samplerField } from "../../samplers/density/nested.js";
import { agreementWarning, type Estimate } from "../../statistics/estimate.js";
import { summarize, varianceOf } from "../../statistics/moments.js";
import { isRecord, oneOf, real, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import { leaveOneOut } from "./jackknife.js";
import { type Data, dataField, functionField, itemsAt, tabulate } from "./statistic.js";

/** The statistics of all resamples together: 1 GiB. */
const MOST_VALUES = 1 << 27;

const schema = v.strictObject({
  data: dataField,
  statistic: functionField<Data>(),
  replications: v.optional(whole({ min: 39, max: 1e7 }), 1999),
  level: v.optional(real({ above: 0, below: 1 }), 0.95),
  method: v.optional(oneOf(["percentile", "basic", "bca"]), "percentile"),
  blockLength: v.optional(whole({ min: 1 }), 1),
  from: v.optional(samplerField()),
});

type Fields = v.InferOutput<typeof schema>;

export interface BootstrapOptions<Items extends Data = Data, Value = number> {
  /** From 2 to 1e7 observations, in an array or a typed array. */
  data: Items;
  /** A function of such a list, which returns a number or a record of numbers. It gets a fresh list each time. */
  statistic: (data: Items) => Value;
  /** The confidence level of the interval, above 0 and below 1. Each tail needs at least one resample. Default: 0.95. */
  level?: number;
  /** How many resamples, from 39 to 1e7. Default: 1,999. */
  replications?: number;
  /** Of the interval. `"bca"` corrects for bias and skew by a jackknife, and goes with neither `blockLength` nor `from`. Default: `"percentile"`. */
  method?: "percentile" | "basic" | "bca";
  /** For a time series: resample runs of this many items, which wrap round. At most half the data. Default: 1. */
  blockLength?: number;
  /** The parametric bootstrap: resamples are drawn from this distribution, which you have fitted to the data. */
  from?: Sampler;
}

/** `value` is the statistic of the data. Its error and interval are those of sampling the data. */
export interface BootstrapResult extends Estimate {
  /** The estimated bias of `value`: subtract it to correct it. */
  bias: number;
  /** The statistic of each resample. */
  values: Float64Array;
}

/** Of several statistics. Its own fields are those of the first, and its `warnings` those of all. */
export interface BootstrapResults<Name extends string = string> extends BootstrapResult {
  /** All come from the same resamples, so their `values` pair up. */
  outputs: Record<Name, BootstrapResult>;
}

function resample(rng: Rng, { data, from, blockLength }: Fields): Data {
  const { length } = data;
  if (from) {
    const draws = from.sample(rng, length);
    return Array.isArray(data) ? Array.from(draws) : draws;
  }
  const starts = drawManyBelow(rng, Math.ceil(length / blockLength), 0, length, 0);
  if (blockLength === 1) return itemsAt(data, length, (i) => starts[i]);
  // The circular blocks of Politis and Romano (1992) give every item the same chance.
  return itemsAt(data, length, (i) => (starts[Math.floor(i / blockLength)] + (i % blockLength)) % length);
}

/** The value of rank (count + 1) · level, between neighbours. */
function quantileOf(sorted: Float64Array, level: number): number {
  const position = Math.min(Math.max((sorted.length + 1) * level - 1, 0), sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** The bias-corrected and accelerated levels of Efron (1987). `leftOut` is the jackknife's replicates. */
function bcaLevels(levels: number[], value: number, replicates: Float64Array, leftOut: Float64Array): number[] {
  const below = replicates.reduce((sum, x) => sum + (x < value ? 1 : x === value ? 0.5 : 0), 0);
  const bias = normalQuantile((below + 0.5) / (replicates.length + 1));
  const { mean, squares } = summarize(leftOut);
  const scores = leftOut.map((x) => (squares > 0 ? (mean - x) / Math.sqrt(squares) : 0));
  const acceleration = scores.reduce((sum, score) => sum + score * score * score, 0) / 6;
  return levels.map((level) => {
    const z = bias + normalQuantile(level);
    return acceleration * z < 1 ? normalCdf(bias + z / (1 - acceleration * z)) : Number(z > 0);
  });
}

/** The levels of the interval's ends. The tail is rounded, since 1 − 0.95 is not 0.05 in binary. */
function endLevels({ level, replications }: Fields): number[] {
  const tail = Number(((1 - level) / 2).toPrecision(9));
  const fewest = Math.ceil(1 / tail - 1e-6) - 1;
  if (replications < fewest) throw invalid("replications", replications, `at least ${fewest} for a level of ${level}`);
  return [tail, 1 - tail];
}

function checkMethod({ data, method, blockLength, from }: Fields): void {
  parseValue(whole({ min: 1, max: data.length >> 1 }), blockLength, "blockLength");
  if (from && blockLength > 1) throw invalid("blockLength", blockLength, "left out when from is given");
  if (method === "bca" && (from || blockLength > 1)) {
    throw invalid("method", method, '"percentile" or "basic" when from or blockLength is given');
  }
}

/** The fields of a statistic's record, or undefined for anything else. */
function namesOf(result: unknown, replications: number): string[] | undefined {
  const names = isRecord(result) ? Object.keys(result) : [];
  if (names.length * replications <= MOST_VALUES) return names.length > 0 ? names : undefined;
  const expected = `at most ${Math.floor(MOST_VALUES / names.length)} for ${names.length} statistics`;
  throw invalid("replications", replications, expected, "limit-exceeded");
}

function resultOf(value: number, replicates: Float64Array, levels: number[], isBasic: boolean): BootstrapResult {
  const moments = summarize(replicates);
  const sorted = replicates.slice().sort();
  const [low, high] = levels.map((level) => quantileOf(sorted, level));
  return {
    value,
    stdError: Math.sqrt(varianceOf(moments)),
    interval: isBasic ? [2 * value - high, 2 * value - low] : [low, high],
    bias: moments.mean - value,
    values: replicates,
    warnings: low < high ? [] : [agreementWarning(sorted.filter((x) => x === low).length, "resamples in the interval")],
  };
}

/** The standard error, bias and confidence interval of a statistic, from resamples of the data. */
export function bootstrap<Items extends Data>(rng: Rng, options: BootstrapOptions<Items>): BootstrapResult;
/** The same for each field of the record that `statistic` returns. */
export function bootstrap<Items extends Data, Name extends string>(
  rng: Rng,
  options: BootstrapOptions<Items, Record<Name, number>>,
): BootstrapResults<Name>;
export function bootstrap(rng: Rng, options: unknown): BootstrapResult | BootstrapResults {
  const fields = parseOptions(schema, options);
  const { data, statistic, replications, method } = fields;
  checkMethod(fields);
  const levels = endLevels(fields);
  const observed = statistic(itemsAt(data, data.length, (i) => i));
  const names = namesOf(observed, replications);
  const values = tabulate(
    () => observed,
    names,
    1,
    () => data,
  );
  const leftOut = method === "bca" && leaveOneOut(data, statistic, names);
  const results = tabulate(statistic, names, replications, () => resample(rng, fields)).map((replicates, j) => {
    const [value] = values[j];
    return resultOf(
      value,
      replicates,
      leftOut ? bcaLevels(levels, value, replicates, leftOut[j]) : levels,
      method === "basic",
    );
  });
  if (!names) return results[0];
  const warnings = results.flatMap((result, j) =>
    result.warnings.map(({ code, message }) => ({ code, message: `${names[j]}: ${message}` })),
  );
  return { ...results[0], warnings, outputs: Object.fromEntries(names.map((name, j) => [name, results[j]])) };
}
