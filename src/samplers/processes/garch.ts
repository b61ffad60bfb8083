import * as v from "valibot";
import { type ErrorCode, invalid, WasmonteError } from "../../errors.js";
import { Table } from "../../kernel/table.js";
import { log } from "../../numerics/elementary.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { BlockSampler, VectorSampler } from "../core/sampler.js";
import { normal } from "../distributions/normal.js";
import { distributionField } from "../distributions/parts/distribution.js";
import { chanceField, positionField, scaleField } from "../distributions/parts/fields.js";
import { lagsField, lengthField, MAX_BURN_IN, sameOrder, SeriesSampler } from "./series.js";

/** The default burn-in shrinks the start's effect on the expected variance by at least this factor. */
const FORGOTTEN = 1e-4;

const schema = v.strictObject({
  /** The constant in the variance, from 1e-100 to 1e100. */
  omega: scaleField,
  /** The coefficients of up to 50 earlier squared shocks, latest first. With `beta` they sum to less than 1. */
  alpha: lagsField(chanceField),
  /** The coefficients of up to 50 earlier variances. Default: none, which is ARCH. */
  beta: v.optional(lagsField(chanceField), []),
  /** What is added to every value. Default: 0. */
  mean: v.optional(positionField, 0),
  /** A named distribution with a finite variance. It is shifted and scaled to mean 0 and variance 1. Default: normal. */
  innovations: v.optional(distributionField),
  /** Steps dropped before each path, up to 1e6. With 0 a path starts at the long-run variance. Default: enough to forget that. */
  burnIn: v.optional(whole({ min: 0, max: MAX_BURN_IN })),
  /** The values in a path, up to 1e7. */
  length: lengthField,
});

export type GarchOptions = v.InferInput<typeof schema>;

function badSum(sum: number, expected: string, code: ErrorCode): WasmonteError {
  const message = `garch.alpha and garch.beta sum to ${sum}, and must sum to ${expected}.`;
  return new WasmonteError(code, message, { field: "garch.alpha" });
}

/** Paths of `mean` + εₜ, where εₜ = σₜ·zₜ and σₜ² = omega + Σ alpha[i]·εₜ₋₁₋ᵢ² + Σ beta[i]·σₜ₋₁₋ᵢ² (Bollerslev 1986). */
export function garch(options: GarchOptions): VectorSampler {
  const fields = parseOptions(schema, options, "garch");
  const { omega, mean, innovations = normal() } = fields;
  const [alpha, beta] = sameOrder(fields.alpha, fields.beta);
  const order = alpha.length;
  // What the lags from i on add to a variance, for each unit of the long-run variance.
  const shares = new Float64Array(order + 1);
  for (let i = order - 1; i >= 0; i--) shares[i] = shares[i + 1] + alpha[i] + beta[i];
  const [persistence] = shares;
  if (persistence >= 1) throw badSum(persistence, "less than 1", "invalid-argument");
  const { variance } = innovations;
  if (!(variance > 0 && variance < Infinity)) {
    throw invalid("garch.innovations", variance, "a distribution whose variance is positive and finite");
  }
  const burnIn = fields.burnIn ?? order * Math.ceil(log(FORGOTTEN) / log(persistence));
  if (burnIn > MAX_BURN_IN) {
    throw badSum(persistence, "further below 1, unless burnIn is given", "limit-exceeded");
  }
  const firstState = shares.map((share) => omega + (share * omega) / (1 - persistence));
  const scale = 1 / Math.sqrt(variance);
  const shift = -scale * innovations.mean;
  const [alphas, betas] = [new Table(alpha), new Table(beta)];

  return new SeriesSampler("garch", fields, {
    innovations: innovations as unknown as BlockSampler,
    burnIn,
    stateLength: order + 1,
    begin: (kernel, _, state) => kernel.writeAll(state, firstState),
    filter(kernel, state, values, count) {
      kernel.wasm.affineBlock(values, values, count, scale, shift);
      return kernel.wasm.filterGarch(values, count, alphas.address(kernel), betas.address(kernel), state, order, mean);
    },
  });
}
