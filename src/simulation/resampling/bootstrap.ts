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
import { oneOf, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import { leaveOneOut } from "./jackknife.js";
import { checkStatistic, type Data, dataField, functionField, statisticOf } from "./statistic.js";

const LEVELS = [0.025, 0.975];

const schema = v.strictObject({
  data: dataField,
  statistic: functionField<Data>(),
  replications: v.optional(whole({ min: 39, max: 1e7 }), 1999),
  method: v.optional(oneOf(["percentile", "basic", "bca"]), "percentile"),
  blockLength: v.optional(whole({ min: 1 }), 1),
  from: v.optional(samplerField()),
});

type Study = v.InferOutput<typeof schema>;

export interface BootstrapOptions<Items extends Data = Data> {
  /** From 2 to 1e7 observations, in an array or a typed array. */
  data: Items;
  /** A function of such a list. It gets a fresh one each time. */
  statistic: (data: Items) => number;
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

function replicate(rng: Rng, study: Study): number {
  const { data, statistic, from, blockLength } = study;
  const { length } = data;
  if (from) {
    const draws = from.sample(rng, length);
    return checkStatistic(statistic(Array.isArray(data) ? Array.from(draws) : draws), "statistic");
  }
  const starts = drawManyBelow(rng, Math.ceil(length / blockLength), 0, length, 0);
  if (blockLength === 1) return statisticOf(study, length, (i) => starts[i]);
  // The circular blocks of Politis and Romano (1992) give every item the same chance.
  return statisticOf(study, length, (i) => (starts[Math.floor(i / blockLength)] + (i % blockLength)) % length);
}

/** The value of rank (count + 1) · level, between neighbours. */
function quantileOf(sorted: Float64Array, level: number): number {
  const position = Math.min(Math.max((sorted.length + 1) * level - 1, 0), sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** The bias-corrected and accelerated levels of Efron (1987). `leftOut` is the jackknife's replicates. */
function bcaLevels(value: number, replicates: Float64Array, leftOut: Float64Array): number[] {
  const below = replicates.reduce((sum, x) => sum + (x < value ? 1 : x === value ? 0.5 : 0), 0);
  const bias = normalQuantile((below + 0.5) / (replicates.length + 1));
  const { mean, squares } = summarize(leftOut);
  const scores = leftOut.map((x) => (squares > 0 ? (mean - x) / Math.sqrt(squares) : 0));
  const acceleration = scores.reduce((sum, score) => sum + score * score * score, 0) / 6;
  return LEVELS.map((level) => {
    const z = bias + normalQuantile(level);
    return acceleration * z < 1 ? normalCdf(bias + z / (1 - acceleration * z)) : Number(z > 0);
  });
}

/** The standard error, bias and 95% interval of a statistic, from resamples of the data. */
export function bootstrap<Items extends Data>(rng: Rng, options: BootstrapOptions<Items>): BootstrapResult {
  const study = parseOptions(schema, options);
  const { data, replications, method, blockLength, from } = study;
  parseValue(whole({ min: 1, max: data.length >> 1 }), blockLength, "blockLength");
  if (from && blockLength > 1) throw invalid("blockLength", blockLength, "left out when from is given");
  if (method === "bca" && (from || blockLength > 1)) {
    throw invalid("method", method, '"percentile" or "basic" when from or blockLength is given');
  }
  const value = statisticOf(study, data.length, (i) => i);
  const leftOut = method === "bca" && leaveOneOut(study);
  const replicates = Float64Array.from({ length: replications }, () => replicate(rng, study));
  const moments = summarize(replicates);
  const sorted = replicates.slice().sort();
  const [low, high] = (leftOut ? bcaLevels(value, replicates, leftOut) : LEVELS).map((level) =>
    quantileOf(sorted, level),
  );
  return {
    value,
    stdError: Math.sqrt(varianceOf(moments)),
    interval: method === "basic" ? [2 * value - high, 2 * value - low] : [low, high],
    bias: moments.mean - value,
    values: replicates,
    warnings: low < high ? [] : [agreementWarning(sorted.filter((x) => x === low).length, "resamples in the interval")],
  };
}
