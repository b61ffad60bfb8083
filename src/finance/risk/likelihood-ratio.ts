// The payoff times the derivative of the path's log-density (Broadie and Glasserman 1996). The payoff may jump.
import type { Address } from "../../kernel/kernel.js";
import type { Table } from "../../kernel/table.js";
import { square } from "../../numerics/elementary.js";
import type { Paths } from "../models/paths.js";
import { type Estimator, GREEK_INPUTS, type GreekName, type Position } from "./greek.js";
import { firstStepTable, slopesOf } from "./step-laws.js";

const LAW_LENGTH = 4;

/** Whether today's spot reaches the payoff only through the law of the first step, of the one asset. */
export function spotActsThroughFirstStep({ model, product }: Position): boolean {
  return model.spots.length === 1 && product.terminal === true && !product.dates.includes(0);
}

/** A new row of `values` times (`offset` plus the score of the steps in `laws`). */
export function timesScore({ kernel, count, data }: Paths, values: Address, laws: Table, offset: number): Address {
  const out = kernel.filled(count, offset);
  kernel.wasm.addScore(data.states[0], laws.address(kernel), laws.data.length / LAW_LENGTH, out, count);
  kernel.wasm.multiplyBlock(out, values, out, count);
  return out;
}

/** Moving the spot moves the mean of the first step. */
export function deltaLaw(position: Position): Table {
  return firstStepTable(position, () => [1 / position.model.spots[0], 0]);
}

function lawsOf(position: Position, name: GreekName): { laws: Table; offset: number } {
  if (name === "delta") return { laws: deltaLaw(position), offset: 0 };
  if (name === "gamma") {
    // The density's second derivative over the density is ((z² − 1) / d² − z / d) / spot², which has a score's form.
    const perSquare = 1 / square(position.model.spots[0]);
    return { laws: firstStepTable(position, (deviation) => [-perSquare, perSquare / deviation]), offset: 0 };
  }
  const { tables, discountSlope } = slopesOf(position, GREEK_INPUTS[name], 0);
  return { laws: tables[0], offset: discountSlope };
}

export function byLikelihoodRatio(position: Position, name: GreekName): Estimator {
  const { laws, offset } = lawsOf(position, name);
  return ({ paths, values }) => timesScore(paths, values, laws, offset);
}
