// An exercise policy: for each date but the last, the value of holding on as a regression on the state (Longstaff and
// Schwartz 2001). The regressors are the first state's powers up to the fourth; and with several states, the others,
// every product of two, and the payment.
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import type { EarlyExercise, Payoff } from "../products/product.js";

/** The first state's powers, from the zeroth. */
export const POWERS = 5;

/** A regression uses (state − centre) · scale, which keeps its powers well conditioned. */
export interface Scaling {
  centres: number[];
  scales: number[];
}

export interface Rule extends Scaling {
  coefficients: number[];
}

/** A rule for each date but the last. Null where none was fitted, which means holding on. */
export type Policy = (Rule | null)[];

/** One block of paths on one date. */
export interface Situation {
  count: number;
  payment: Address;
  state: Address[];
}

export function scaledState(
  kernel: Kernel,
  { state, count }: Situation,
  { centres, scales }: Scaling,
  index: number,
): Address {
  const out = allocateRows(kernel);
  kernel.wasm.affineBlock(state[index], out, count, scales[index], -centres[index] * scales[index]);
  return out;
}

/** The regressors after the first state's powers. */
export function furtherRegressors(kernel: Kernel, situation: Situation, scaling: Scaling): Address[] {
  if (situation.state.length === 1) return [];
  const scaled = situation.state.map((_, index) => scaledState(kernel, situation, scaling, index));
  const rows = [situation.payment, ...scaled.slice(1)];
  for (let i = 1; i < scaled.length; i++) {
    for (let j = 0; j <= i; j++) {
      rows.push(allocateRows(kernel));
      kernel.wasm.multiplyBlock(scaled[i], scaled[j], rows[rows.length - 1], situation.count);
    }
  }
  return rows;
}

/** Replaces `values`, what later dates pay, by the payment where the rule exercises. `coefficients` are the rule's. */
export function applyRule(situation: Situation, rule: Rule, coefficients: Address, values: Address): void {
  const { count, payment, state } = situation;
  withKernel((kernel) => {
    const holding = allocateRows(kernel);
    kernel.wasm.quarticBlock(state[0], holding, count, rule.centres[0], rule.scales[0], coefficients);
    for (const [i, row] of furtherRegressors(kernel, situation, rule).entries()) {
      kernel.wasm.addScaledBlock(row, holding, count, rule.coefficients[POWERS + i]);
    }
    kernel.wasm.exerciseWhereBetter(payment, holding, values, count);
  });
}

/** The payoff of following a policy. With no rules, the contract is held to its end. */
export function payoffUnder(exercise: EarlyExercise, rules: Policy): Payoff {
  const tables = rules.map((rule) => new Table(Float64Array.from(rule?.coefficients ?? [])));
  return {
    controls: exercise.controls,
    value(paths) {
      const { kernel, count } = paths;
      const values = exercise.payment(paths, exercise.rows.length - 1);
      kernel.wasm.vanillaPayoff(values, values, count, 0, 1, 1);
      // Going backwards leaves each path with its first exercise. No decision looks at a later date.
      for (let index = rules.length - 1; index >= 0; index--) {
        const rule = rules[index];
        if (!rule) continue;
        const situation = { count, payment: exercise.payment(paths, index), state: exercise.state(paths, index) };
        applyRule(situation, rule, tables[index].address(kernel), values);
      }
      return values;
    },
  };
}
