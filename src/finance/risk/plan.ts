// Picks a sound method for each Greek.
import { invalid, WasmonteError } from "../../errors.js";
import { byDifference } from "./difference.js";
import { type Estimator, GREEK_INPUTS, type GreekName, type Position } from "./greek.js";
import { byLikelihoodRatio, spotActsThroughFirstStep } from "./likelihood-ratio.js";
import { byPathwise } from "./pathwise.js";
import { hasNormalSteps } from "./step-laws.js";

const METHODS = { pathwise: byPathwise, "likelihood-ratio": byLikelihoodRatio, difference: byDifference };

type Method = keyof typeof METHODS;

/** A score's variance grows with the steps. On 252 dates it left vega with eight times the error of a difference. */
const MOST_SCORED_STEPS = 32;

export interface GreekPlan {
  /** One for each output, Greek by Greek and then asset by asset. */
  estimators: Estimator[];
  /** For each Greek, its number of assets; or 0, if it is one plain number. */
  lengths: number[];
  /** How many of the estimators are differences. */
  differences: number;
}

function methodOf(position: Position, asked: Method | "auto"): Method {
  const normalSteps = hasNormalSteps(position);
  const pathwise = normalSteps && position.payoff.gradient !== undefined;
  const likelihood = normalSteps && spotActsThroughFirstStep(position);
  const scored = likelihood && position.product.jumps && position.times.length <= MOST_SCORED_STEPS;
  if (asked === "auto") return pathwise ? "pathwise" : scored ? "likelihood-ratio" : "difference";
  if (asked === "pathwise" && !pathwise) {
    throw invalid(
      "greekMethod",
      asked,
      '"auto" or "difference" here: pathwise Greeks need a European, Asian or basket option under Black–Scholes',
    );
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

/** `listed` says whether the model's spot is a list, which makes lists of the Greeks that each asset has. */
export function planGreeks(
  position: Position,
  names: readonly GreekName[],
  asked: Method | "auto",
  listed: boolean,
): GreekPlan {
  const plan: GreekPlan = { estimators: [], lengths: [], differences: 0 };
  if (names.length === 0) return plan;
  const { model, product } = position;
  // A bumped forward moves the best policy itself, which a gamma under the fitted one would miss.
  if (names.includes("gamma") && "exercise" in product && model.randomRates && model.spots.length > 1) {
    const message = "There is no gamma for early exercise on several forward rates. Take the difference of two deltas.";
    throw new WasmonteError("unsupported", message, { field: "greeks" });
  }
  const usual = methodOf(position, asked);
  for (const name of names) {
    const method =
      name === "gamma" && usual === "pathwise" && !spotActsThroughFirstStep(position) ? "difference" : usual;
    const length = listed && ["spot", "volatility"].includes(GREEK_INPUTS[name]) ? position.model.spots.length : 0;
    plan.lengths.push(length);
    for (let asset = 0; asset < Math.max(length, 1); asset++) {
      plan.estimators.push(METHODS[method](position, name, asset));
      if (method === "difference") plan.differences++;
    }
  }
  return plan;
}
