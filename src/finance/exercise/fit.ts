// Fits a policy in parallel. Each chunk runs the whole backward induction on paths of its own, and hands over its
// normal equations. Their sums give the policy, which is then priced on other paths.
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import { solveNormalEquations } from "../../numerics/linalg/elimination.js";
import { momentsOf } from "../../statistics/moments.js";
import type { Paths } from "../models/paths.js";
import type { EarlyExercise } from "../products/product.js";
import {
  applyRule,
  furtherRegressors,
  type Policy,
  POWERS,
  type Rule,
  scaledState,
  type Scaling,
  type Situation,
} from "./policy.js";

interface Frame extends Scaling {
  /** What exercise pays, on a date when every path is in the same place. */
  surePayment?: number;
}

/** One date's regression over the paths that are in the money. */
export interface Equations extends Frame {
  gram: Float64Array;
  moments: Float64Array;
}

/** Calls `visit` with each block of some paths, in a scope of its own. */
export type PathSource = (visit: (paths: Paths) => void) => void;

/** A state that varies less than this share of its size is a constant but for rounding. */
const CONSTANT_STATE = 1e-12;

/** The scaling of each date, from one block. Every chunk must use the same, for their equations to add up. */
function scalingsOf(exercise: EarlyExercise, source: PathSource): Frame[] {
  let scalings: Frame[] = [];
  source((paths) => {
    scalings = Array.from(exercise.rows, (dateRow, index) => {
      const summaries = exercise.state(paths, index).map((row) => momentsOf(paths.kernel, row, paths.count));
      const sure = dateRow === 0 || paths.count === 1;
      return {
        ...(sure && { surePayment: momentsOf(paths.kernel, exercise.payment(paths, index), 1).mean }),
        centres: summaries.map(({ mean }) => mean),
        scales: summaries.map(({ mean, squares, count }) => {
          const deviation = Math.sqrt(squares / count);
          return deviation > CONSTANT_STATE * Math.abs(mean) ? 1 / deviation : 0;
        }),
      };
    });
  });
  return scalings;
}

/** Each block's situation on each date, copied into the caller's scope, which has room for `blocks` of them. */
function record(
  kernel: Kernel,
  exercise: EarlyExercise,
  states: number,
  blocks: number,
  source: PathSource,
): Situation[][] {
  const store = allocateRows(kernel, blocks * exercise.rows.length * (1 + states));
  let used = 0;
  const recorded: Situation[][] = [];
  source((paths) => {
    const { count } = paths;
    const keep = (row: Address): Address => {
      kernel.wasm.affineBlock(row, rowAt(store, used), count, 1, 0);
      return rowAt(store, used++);
    };
    recorded.push(
      Array.from(exercise.rows, (_, index) => ({
        count,
        payment: keep(exercise.payment(paths, index)),
        state: exercise.state(paths, index).map(keep),
      })),
    );
  });
  return recorded;
}

/** The regressors, with zeros where the path is out of the money. */
function regressorsInTheMoney(kernel: Kernel, situation: Situation, scaling: Scaling): Address[] {
  const { wasm } = kernel;
  const { count, payment } = situation;
  const powers = allocateRows(kernel, POWERS);
  wasm.digitalPayoff(payment, powers, count, 0, 1, 1);
  const x = scaledState(kernel, situation, scaling, 0);
  for (let power = 1; power < POWERS; power++)
    wasm.multiplyBlock(rowAt(powers, power - 1), x, rowAt(powers, power), count);
  const further = furtherRegressors(kernel, situation, scaling).map((row) => {
    const masked = allocateRows(kernel);
    wasm.multiplyBlock(row, powers, masked, count);
    return masked;
  });
  return [...Array.from({ length: POWERS }, (_, power) => rowAt(powers, power)), ...further];
}

function equationsOf(situations: readonly Situation[], values: readonly Address[], scaling: Frame): Equations {
  let equations: Equations | undefined;
  for (const [block, situation] of situations.entries()) {
    withKernel((kernel) => {
      const rows = regressorsInTheMoney(kernel, situation, scaling);
      const size = rows.length;
      const { gram, moments } = (equations ??= {
        ...scaling,
        gram: new Float64Array(size * size),
        moments: new Float64Array(size),
      });
      for (let i = 0; i < size; i++) {
        moments[i] += kernel.wasm.dotProduct(rows[i], values[block], situation.count);
        for (let j = 0; j <= i; j++)
          gram[j * size + i] = gram[i * size + j] += kernel.wasm.dotProduct(rows[i], rows[j], situation.count);
      }
    });
  }
  return equations!;
}

function ruleOf({ centres, scales, surePayment, gram, moments }: Equations): Rule | null {
  const coefficients = solveNormalEquations(gram, moments);
  // A fit at one point says nothing of the points near it, where a Greek looks. So the decision itself is kept.
  if (surePayment !== undefined)
    return surePayment * gram[0] > moments[0] ? { centres, scales, coefficients: coefficients.map(() => 0) } : null;
  // The first entry counts the paths in the money.
  return gram[0] > 0 && coefficients.every(Number.isFinite) ? { centres, scales, coefficients } : null;
}

/** The equations of each date but the last, from the `blocks` blocks of `source`. */
export function fitEquations(
  exercise: EarlyExercise,
  scalingSource: PathSource,
  source: PathSource,
  blocks: number,
): Equations[] {
  const scalings = scalingsOf(exercise, scalingSource);
  const last = exercise.rows.length - 1;
  return withKernel((kernel) => {
    const recorded = record(kernel, exercise, scalings[0].centres.length, blocks, source);
    const values = recorded.map(({ [last]: { payment, count } }) => {
      kernel.wasm.vanillaPayoff(payment, payment, count, 0, 1, 1);
      return payment;
    });
    const equations = new Array<Equations>(last);
    for (let index = last - 1; index >= 0; index--) {
      const situations = recorded.map((dates) => dates[index]);
      const rule = ruleOf((equations[index] = equationsOf(situations, values, scalings[index])));
      if (!rule) continue;
      const coefficients = kernel.copyIn(rule.coefficients);
      situations.forEach((situation, block) => applyRule(situation, rule, coefficients, values[block]));
    }
    return equations;
  });
}

/** Adds `more` to `sums`, in place. */
export function addEquations(sums: Equations[], more: readonly Equations[]): Equations[] {
  for (const [index, { gram, moments }] of more.entries()) {
    gram.forEach((x, i) => (sums[index].gram[i] += x));
    moments.forEach((x, i) => (sums[index].moments[i] += x));
  }
  return sums;
}

export function policyOf(equations: readonly Equations[]): Policy {
  return equations.map(ruleOf);
}
