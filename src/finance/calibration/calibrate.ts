import { platform } from "#platform";
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { sum } from "../../numerics/basic.js";
import { square } from "../../numerics/elementary.js";
import { type LeastSquaresFit, levenbergMarquardt } from "../../numerics/levenberg-marquardt.js";
import type { Warning } from "../../statistics/estimate.js";
import { listOf, nested, text } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type ModelSpec, parseModel } from "../models/models.js";
import { type FittedNumber, fittedNumbers } from "./parameters.js";
import { type CalibrationQuote, type Instrument, instrumentOf } from "./quotes.js";

const MAX_QUOTES = 5000;
const MAX_UNKNOWNS = 64;
const PAUSE_MILLISECONDS = 50;

export const calibrateSchema = v.strictObject({
  /** Heston, Bates or Hull–White. The search starts from its values. */
  model: nested<ModelSpec>("a model with a type"),
  /** The fields to fit; the others stay as they are. Of a curve, every value is fitted. Default: all that can be. */
  fit: v.optional(listOf(text(), 16)),
  /** Up to 5,000. */
  quotes: listOf(nested<CalibrationQuote>("a { product, price } or a { product, volatility }"), MAX_QUOTES),
});

export type CalibrateOptions = v.InferInput<typeof calibrateSchema>;

export interface CalibrationResult {
  /** The model with its fitted values, ready for `price`. */
  model: ModelSpec;
  /** For each quote, the model's value less the quoted one: a price, or a volatility. */
  residuals: number[];
  /** The root of the residuals' mean square, with the quotes' weights. */
  rmsError: number;
  /** Whether the search ended at a minimum, which may be a local one. It does not say that the model fits. */
  converged: boolean;
  warnings: Warning[];
}

/** Runs a search to its end, and lets timers and messages in meanwhile. */
async function finished(search: Generator<void, LeastSquaresFit>): Promise<LeastSquaresFit> {
  for (let pause = performance.now() + PAUSE_MILLISECONDS; ;) {
    const step = search.next();
    if (step.done) return step.value;
    if (performance.now() < pause) continue;
    await platform.nextTask();
    pause = performance.now() + PAUSE_MILLISECONDS;
  }
}

function warningsOf(
  { converged, iterations, atBound, idle, point }: LeastSquaresFit,
  numbers: FittedNumber[],
): Warning[] {
  const undetermined = (message: string): Warning => ({ code: "parameter-undetermined", message });
  const unfinished = `The search had not settled after ${iterations} steps. Fit fewer fields, or start from this result.`;
  return [
    ...(converged ? [] : [{ code: "not-converged" as const, message: unfinished }]),
    ...atBound.map((i) =>
      undetermined(
        `${numbers[i].path} ended at ${+point[i].toFixed(5)}, the edge of the range that is searched. Check the quotes, or leave it out of fit.`,
      ),
    ),
    ...idle.map((i) => undetermined(`No quote depends on ${numbers[i].path}, so it was not fitted.`)),
  ];
}

function checkCounts(instruments: readonly Instrument[], unknowns: number): void {
  const odd = instruments.findIndex(({ unit }) => unit !== instruments[0].unit);
  if (odd >= 0) {
    const message = `quotes[${odd}] has a ${instruments[odd].unit} and quotes[0] a ${instruments[0].unit}, whose residuals cannot be added. Quote them all one way.`;
    throw new WasmonteError("invalid-argument", message, { field: `quotes[${odd}]` });
  }
  if (unknowns > MAX_UNKNOWNS) throw invalid("fit", unknowns, `of at most ${MAX_UNKNOWNS} numbers`, "limit-exceeded");
  if (instruments.length < unknowns) {
    throw invalid("quotes.length", instruments.length, `at least ${unknowns}, one for each number that is fitted`);
  }
}

/** Fits a model to option quotes by least squares on their closed forms. The result has the same bits on every engine. */
export async function calibrate(options: CalibrateOptions): Promise<CalibrationResult> {
  const { model: given, fit, quotes } = parseOptions(calibrateSchema, options);
  const { numbers, specAt } = fittedNumbers(parseModel(given).spec, fit);
  const start = numbers.map((number) => number.start);
  const { model: startModel } = parseModel(specAt(start));
  const instruments = quotes.map((quote, i) => instrumentOf(quote, `quotes[${i}]`, startModel));
  checkCounts(instruments, numbers.length);

  function pricesAt(point: readonly number[]): number[] | undefined {
    const { model } = parseModel(specAt(point));
    const prices: number[] = [];
    for (const { priceUnder } of instruments) {
      // A Hull–White model can be too wild for a product's last date.
      const price = model.lastBond! < lastDate ? undefined : priceUnder(model);
      if (!Number.isFinite(price)) return undefined;
      prices.push(price!);
    }
    return prices;
  }
  const lastDate = Math.max(...quotes.map(({ product }) => ("end" in product ? Number(product.end) : 0)));
  const errorsAt = (point: readonly number[]): number[] | undefined =>
    pricesAt(point)?.map((price, i) => Math.sqrt(instruments[i].weight) * instruments[i].roughResidual(price));

  let best = await finished(levenbergMarquardt(errorsAt, numbers, start));
  // A poor start can lead into a corner or on to a plateau, which a usual one seldom does.
  const usual = numbers.map((number) => number.usual);
  if (warningsOf(best, numbers).length > 0 && errorsAt(usual)) {
    const second = await finished(levenbergMarquardt(errorsAt, numbers, usual));
    if (second.cost < best.cost * (1 - 1e-6))
      best = { ...second, point: second.point.map((x, i) => (second.idle.includes(i) ? start[i] : x)) };
  }

  const residuals = pricesAt(best.point)!.map((price, i) => instruments[i].residual(price));
  const weights = instruments.map(({ weight }) => weight);
  return {
    model: specAt(best.point),
    residuals,
    rmsError: Math.sqrt(sum(residuals.map((residual, i) => weights[i] * square(residual))) / sum(weights)),
    converged: best.converged,
    warnings: warningsOf(best, numbers),
  };
}
