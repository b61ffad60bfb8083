// The payoff times the derivative of the path's log-density (Broadie and Glasserman 1996). The payoff may jump.
import { NormalStep } from "../../generated/kernel-layouts.js";
import type { Address } from "../../kernel/kernel.js";
import { doublesIn } from "../../kernel/struct.js";
import type { Table } from "../../kernel/table.js";
import { square } from "../../numerics/elementary.js";
import type { Paths } from "../models/paths.js";
import { type Estimator, GREEK_INPUTS, type GreekName, type Position } from "./greek.js";
import { firstStepTable, slopesOf } from "./normal-steps.js";

/** Whether today's spot reaches the payoff only through the distribution of the first step, of the one asset. */
export function spotActsThroughFirstStep({ model, product }: Position): boolean {
  return model.spots.length === 1 && product.terminal === true && !product.dates.includes(0);
}

/** A new row of `values` times (`offset` plus the score of the `NormalStep`s in `steps`). */
export function timesScore({ kernel, count, data }: Paths, values: Address, steps: Table, offset: number): Address {
  const out = kernel.filled(count, offset);
  kernel.wasm.addScore(data.states[0], steps.address(kernel), steps.data.length / doublesIn(NormalStep), out, count);
  kernel.wasm.multiplyBlock(out, values, out, count);
  return out;
}

/** Moving the spot moves the mean of the first step. */
export function deltaSteps(position: Position): Table {
  return firstStepTable(position, () => [1 / position.model.spots[0], 0]);
}

function stepsOf(position: Position, name: GreekName): { steps: Table; offset: number } {
  if (name === "delta") return { steps: deltaSteps(position), offset: 0 };
  if (name === "gamma") {
    // The density's second derivative over the density is ((z² − 1) / d² − z / d) / spot², which has a score's form.
    const perSquare = 1 / square(position.model.spots[0]);
    return { steps: firstStepTable(position, (deviation) => [-perSquare, perSquare / deviation]), offset: 0 };
  }
  const { steps, discountSlope } = slopesOf(position, GREEK_INPUTS[name]);
  return { steps, offset: discountSlope };
}

export function byLikelihoodRatio(position: Position, name: GreekName): Estimator {
  const { steps, offset } = stepsOf(position, name);
  return ({ paths, values }) => timesScore(paths, values, steps, offset);
}
