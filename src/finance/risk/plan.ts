// Picks a sound method for each Greek.
import { invalid, WasmonteError } from "../../errors.js";
import { LANES } from "../../kernel/rows.js";
import { log } from "../../numerics/elementary.js";
import { modelTypeOf } from "../models/models.js";
import { byDifference } from "./difference.js";
import { type Estimator, GREEK_INPUTS, type GreekName, nudgeOf, type Position } from "./greek.js";
import { byLikelihoodRatio, spotActsThroughFirstStep } from "./likelihood-ratio.js";
import { hasNormalSteps } from "./normal-steps.js";
import { pathwiseGreeks } from "./pathwise.js";
import { reverseOf } from "./reverse.js";

type Method = "pathwise" | "likelihood-ratio" | "difference";

/** A score's variance grows with the steps. On 252 dates it left vega with eight times the error of a difference. */
const MOST_SCORED_STEPS = 32;
const MOST_SMOOTHED_DATES = 16;

/** The length of a Greek by an input that the model lacks. It has one output, which is exactly 0. */
export const NO_INPUT = -1;

export interface GreekPlan {
  /** One for each output, Greek by Greek and then asset by asset. */
  estimators: Estimator[];
  /** For each Greek, its number of assets; or 0, if it is one plain number; or `NO_INPUT`. */
  lengths: number[];
  /** How many of the estimators are differences. */
  differences: number;
  /** Whether a backward sweep gives any of them, and whether it smooths a jump. */
  sweeps: boolean;
  smoothed: boolean;
}

function methodOf(position: Position, asked: Method | "auto"): Method {
  if (asked === "difference") return asked;
  const likelihood = hasNormalSteps(position) && spotActsThroughFirstStep(position);
  // Under early exercise a hedge takes most of the noise out of a difference, which also sees the dates of exercise move.
  const reverse = asked === "auto" && "exercise" in position.product ? undefined : reverseOf(position);
  if (asked === "auto") {
    const jumps = position.product.jumps || reverse?.smoothed;
    if (likelihood && jumps && position.times.length <= MOST_SCORED_STEPS) return "likelihood-ratio";
    // Each date of a barrier has a narrow window of its own, and many of them are noisier than one difference.
    return reverse && !(reverse.smoothed && position.product.dates.length > MOST_SMOOTHED_DATES)
      ? "pathwise"
      : "difference";
  }
  if (asked === "pathwise" && !reverse) {
    const expected = '"auto" or "difference" here: this payoff or this model has no pathwise derivative';
    throw invalid("greekMethod", asked, expected);
  }
  if (asked === "likelihood-ratio" && !likelihood) {
    throw invalid(
      "greekMethod",
      asked,
      '"auto" or "difference" here: likelihood ratios need one Black–Scholes asset, seen only on dates after today, and one payment at the end',
    );
  }
  return asked;
}

/** Whether the sweep can give this Greek too. */
function isPathwise(position: Position, name: GreekName, isAsked: boolean): boolean {
  const { scheme, smoothed } = reverseOf(position)!;
  if (name === "gamma") return !smoothed && hasNormalSteps(position) && spotActsThroughFirstStep(position);
  if (scheme.noisy && !isAsked && (name === "vega" || name === "theta")) return false;
  return name !== "theta" || !(position.product.floatingDates || scheme.isSingular?.(["time"]));
}

/** The grid's first row is always today, so moving its times does not show the interest on a product's `deposit`. */
function withInterest(position: Position, theta: Estimator): Estimator {
  const { deposit } = position.product;
  if (!deposit) return theta;
  const moment = nudgeOf(position, "time", 0);
  const interest = (-deposit * log(position.model.discount(moment))) / moment;
  return (block) => {
    const row = theta(block);
    block.paths.kernel.wasm.affineBlock(row, row, block.paths.count, 1, interest);
    return row;
  };
}

/** `listed` says whether the model's spot is a list, which makes lists of the Greeks that each asset has. */
export function planGreeks(
  position: Position,
  names: readonly GreekName[],
  asked: Method | "auto",
  listed: boolean,
): GreekPlan {
  const plan: GreekPlan = { estimators: [], lengths: [], differences: 0, sweeps: false, smoothed: false };
  if (names.length === 0) return plan;
  const { model, product } = position;
  // A bumped forward moves the best policy itself, which a gamma under the fitted one would miss.
  if (names.includes("gamma") && "exercise" in product && model.randomRates && model.spots.length > 1) {
    const message = "There is no gamma for early exercise on several forward rates. Take the difference of two deltas.";
    throw new WasmonteError("unsupported", message, { field: "greeks" });
  }
  const usual = methodOf(position, asked);
  const methods: Record<Method, (name: GreekName, asset: number) => Estimator> = {
    pathwise: pathwiseGreeks(position),
    "likelihood-ratio": (name) => byLikelihoodRatio(position, name),
    difference: (name, asset) => byDifference(position, name, asset),
  };
  for (const name of names) {
    if (
      position.inMarket &&
      GREEK_INPUTS[name] === "spot" &&
      !modelTypeOf(position.spec).moved(position.spec, "spot", 0, 0)
    ) {
      plan.lengths.push(NO_INPUT);
      plan.estimators.push(({ paths }) => paths.kernel.filled(LANES, 0));
      continue;
    }
    const method = usual === "pathwise" && !isPathwise(position, name, asked === "pathwise") ? "difference" : usual;
    plan.sweeps ||= method === "pathwise";
    const length = listed && ["spot", "volatility"].includes(GREEK_INPUTS[name]) ? position.model.spots.length : 0;
    plan.lengths.push(length);
    for (let asset = 0; asset < Math.max(length, 1); asset++) {
      const estimator = methods[method](name, asset);
      plan.estimators.push(name === "theta" ? withInterest(position, estimator) : estimator);
      if (method === "difference") plan.differences++;
    }
  }
  plan.smoothed = plan.sweeps && reverseOf(position)!.smoothed;
  return plan;
}
