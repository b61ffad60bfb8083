// Greeks under early exercise. A regression holds only for the model that it was fitted to: under a moved one it can
// decide wildly. So each path keeps its date of exercise, which to first order is as good as choosing again (Piterbarg 2004).
import { WasmonteError } from "../../errors.js";
import { NO_ADDRESS } from "../../kernel/address.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import type { EarlyExercise, Payoff } from "../products/product.js";
import { type Estimator, GREEK_INPUTS, type GreekName, type Position, type Valued } from "./greek.js";
import type { GreekPlan } from "./plan.js";

/** A row for each date, with 1 for the paths that end on it. Those that never pay end on the last, where a move may make them. */
function datesTaken(exercise: EarlyExercise, { paths, values }: Valued): Address {
  const { kernel, count } = paths;
  const last = exercise.rows.length - 1;
  const taken = allocateRows(kernel, last + 1);
  const [unpaid, held] = [allocateRows(kernel), rowAt(taken, last)];
  kernel.wasm.affineBlock(values, unpaid, count, 1, 0);
  kernel.view(held, LANES).fill(1);
  for (let index = 0; index < last; index++) {
    const paid = rowAt(taken, index);
    kernel.wasm.keepEqualBlock(exercise.payment(paths, index), unpaid, paid, count);
    kernel.wasm.addScaledBlock(paid, unpaid, count, -1);
    kernel.wasm.digitalPayoff(paid, paid, count, 0, 1, 1);
    kernel.wasm.addScaledBlock(paid, held, count, -1);
  }
  return taken;
}

/** `plan` plans one Greek as it would for any payoff. */
export function planExerciseGreeks(
  position: Position,
  exercise: EarlyExercise,
  names: readonly GreekName[],
  plan: (position: Position, names: readonly GreekName[]) => GreekPlan,
): GreekPlan {
  let decided: Valued | undefined;
  let taken = NO_ADDRESS;
  const payoff: Payoff = {
    value(paths) {
      const { kernel, count } = paths;
      const values = kernel.filled(count, 0);
      exercise.rows.forEach((_, index) => {
        const payment = exercise.payment(paths, index);
        kernel.wasm.vanillaPayoff(payment, payment, count, 0, 1, 1);
        kernel.wasm.multiplyBlock(payment, rowAt(taken, index), payment, count);
        kernel.wasm.addScaledBlock(payment, values, count, 1);
      });
      return values;
    },
  };
  const onSameDates =
    (estimator: Estimator): Estimator =>
    (block) => {
      if (block !== decided) [decided, taken] = [block, datesTaken(exercise, block)];
      return estimator(block);
    };

  const { randomRates } = position.model;
  if (randomRates && names.includes("gamma")) {
    const message =
      "There is no gamma for early exercise under a model of interest rates. Take the difference of two deltas.";
    throw new WasmonteError("unsupported", message, { field: "greeks" });
  }
  const plans = names.map((name) => {
    // A policy on the assets holds from any spot, so it can be kept. A gamma needs that: much of it is the change of date.
    if (GREEK_INPUTS[name] === "spot" && !randomRates) return plan(position, [name]);
    const { estimators, ...rest } = plan({ ...position, payoff }, [name]);
    return { ...rest, estimators: estimators.map(onSameDates) };
  });
  return {
    estimators: plans.flatMap(({ estimators }) => estimators),
    lengths: plans.flatMap(({ lengths }) => lengths),
    differences: plans.reduce((sum, { differences }) => sum + differences, 0),
  };
}
