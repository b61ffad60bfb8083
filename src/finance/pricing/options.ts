import * as v from "valibot";
import { constructionField } from "../../engine/constructions/construction.js";
import { sampleCountField, estimationFields } from "../../engine/estimation.js";
import { either, flag, listOf, nested, oneOf, real, text, whole } from "../../validation/fields.js";
import { MAX_STEPS } from "../market/fields.js";
import { GREEK_INPUTS, type GreekName } from "../risk/greek.js";
import type { Scenario } from "./scenario-set.js";

const MAX_PREFIXES = 100_000;
const MAX_SCENARIOS = 10_000;

/** The options that `price` and `priceBook` share. */
export const pricingFields = {
  /** From 2 to 10^12, rounded up to what the `sampling` needs. Default: 100,000. With a `tolerance` it is the maximum. */
  paths: v.optional(sampleCountField),
  /** Time steps to the last date, to which the contract's dates are added. Default: the model's choice. */
  steps: v.optional(whole({ min: 1, max: MAX_STEPS })),
  ...estimationFields,
  /** How normals become a Brownian path. Default: `"bridge"` for stratified and quasi-random sampling, else `"incremental"`. */
  construction: v.optional(constructionField),
  /** Whether to use each product's natural control variate. Default: false. */
  controlVariate: v.optional(flag(), false),
  /**
   * Importance sampling: moves the end of the first Brownian factor by so many standard deviations, and reweights the
   * paths. `"auto"` aims at the likeliest path that pays. Default: 0.
   */
  driftShift: v.optional(either(oneOf(["auto"]), real({ min: -20, max: 20 })), 0),
  /**
   * Whether to measure what the standard error leaves out: `stepBias` where steps approximate, and `upperBound` under
   * early exercise. It takes a few times as long, and does not change the price. Default: false.
   */
  measureBias: v.optional(flag()),
  /** Derivatives of the price: vega and rho for a change of 1, theta for a year. */
  greeks: v.optional(listOf(oneOf(Object.keys(GREEK_INPUTS) as GreekName[]), 5, 0)),
  /** Default: `"auto"`, the best that is sound for the payoff and the model. */
  greekMethod: v.optional(oneOf(["auto", "pathwise", "likelihood-ratio", "difference"]), "auto"),
  /**
   * The derivative by every number of the model or market that is not a time or a strike, or by those whose paths start
   * with one of these, such as `"market.curves"`. Default: false.
   */
  sensitivities: v.optional(either(flag(), listOf(text(), MAX_PREFIXES))),
  /** Up to 10,000 moves of the market, under each of which the price is found again on the same random numbers. */
  scenarios: v.optional(listOf(nested<Scenario>("a scenario such as { spot: -0.1 }"), MAX_SCENARIOS, 0)),
};

export type PricingOptions = v.InferOutput<v.StrictObjectSchema<typeof pricingFields, undefined>>;
