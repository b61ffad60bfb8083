import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { Table } from "../../kernel/table.js";
import { runningSums } from "../../numerics/running-sum.js";
import { either, listOf, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { chanceField } from "../distributions/parts/fields.js";
import { kernelSampler } from "../multivariate/kernel-sampler.js";
import { lengthField } from "./series.js";

const MAX_STATES = 1000;
const SUM_TOLERANCE = 1e-9;

const schema = v.strictObject({
  /** Row i has the chances of going from state i to each state, and sums to 1 within 1e-9. Up to 1,000 states. */
  transition: listOf(listOf(chanceField, MAX_STATES), MAX_STATES),
  /** The first state of a path, or the chance of each. Default: 0. */
  initial: v.optional(either(whole({ min: 0 }), listOf(chanceField, MAX_STATES)), 0),
  /** The states in a path, with the first: up to 1e7. */
  length: lengthField,
});

export type MarkovChainOptions = v.InferInput<typeof schema>;

function cumulativeRow(chances: readonly number[], states: number, field: string): Float64Array {
  if (chances.length !== states) throw invalid(`${field}.length`, chances.length, `${states}, the number of states`);
  const sums = runningSums(chances);
  const total = sums[states - 1];
  if (Math.abs(total - 1) > SUM_TOLERANCE) {
    throw new WasmonteError("invalid-argument", `${field} must sum to 1, but sums to ${total}.`, { field });
  }
  return sums.map((sum) => sum / total);
}

/** Paths of a Markov chain on the states 0, 1, 2, … Each step inverts one uniform. */
export function markovChain(options: MarkovChainOptions): VectorSampler {
  const fields = parseOptions(schema, options, "markovChain");
  const { transition, initial, length } = fields;
  const states = transition.length;
  if (typeof initial === "number") parseValue(whole({ min: 0, below: states }), initial, "markovChain.initial");
  const first = typeof initial === "number" ? transition.map((_, state) => Number(state === initial)) : initial;
  const rows = new Float64Array((states + 1) * states);
  transition.forEach((row, i) => rows.set(cumulativeRow(row, states, `markovChain.transition[${i}]`), i * states));
  rows.set(cumulativeRow(first, states, "markovChain.initial"), states * states);
  const table = new Table(rows);
  return kernelSampler({ type: "markovChain", ...fields }, length, (kernel, stream, out, count) => {
    kernel.wasm.fillUniforms(stream, out, count * length);
    kernel.wasm.walkMarkovChain(out, count, length, table.address(kernel), states);
  });
}
