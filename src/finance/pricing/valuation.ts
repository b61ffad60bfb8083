// The plan of a trade: what turns blocks of its paths into its value and its Greeks.
import { medianDraws } from "../../engine/blocks.js";
import type { Emit } from "../../engine/estimation.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { LANES, rowAt } from "../../kernel/rows.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import { fitEquations, type PathSource, policyOf } from "../exercise/fit.js";
import { payoffUnder, type Policy } from "../exercise/policy.js";
import { requireRoom } from "../models/grid.js";
import type { Scheme } from "../models/model.js";
import type { ModelSpec } from "../models/models.js";
import type { Paths } from "../models/paths.js";
import { centred } from "../products/controls.js";
import type { EarlyExercise, Payoff, Product } from "../products/product.js";
import { parseProduct, type ProductSpec } from "../products/products.js";
import { planExerciseGreeks } from "../risk/exercise-greeks.js";
import type { GreekName, Position } from "../risk/greek.js";
import { type GreekPlan, planGreeks } from "../risk/plan.js";
import { driftShifter, safestShift } from "./drift-shift.js";
import type { PricingOptions } from "./options.js";
import { modelOf, planPaths } from "./path-plan.js";
import { parseControls, type ProductControl } from "./user-controls.js";

// Guesses in nanoseconds.
const OUTPUT_COST = 2;
const EXERCISE_COST = 3;

/** All that fixes a trade's values on given random numbers, as plain data. */
export interface Terms extends Pick<PricingOptions, "steps" | "driftShift" | "greeks" | "greekMethod"> {
  /** In a planned book, trades with equal models share this object. */
  model: ModelSpec;
  product: ProductSpec;
  controlVariate: boolean | readonly ProductControl[];
}

/** A warning that follows from the terms alone. */
export type Caveat = "time-step-bias" | "exercise-low-bias" | "difference-bias";

/** A block of random numbers, and the paths that trades with one `pathKey` have made of it. */
export interface Block {
  kernel: Kernel;
  draws: Draws;
  simulated?: { paths: Paths; draws: Draws; weights?: Address };
}

export interface Valuation {
  /** The terms with their defaults, and with what was left to the engine decided. */
  terms: Terms;
  layout: Layout;
  /** The same for trades on one model whose paths are the same. */
  pathKey: string;
  /** Guesses at the nanoseconds of one path: what trades may share, and the rest. */
  pathCost: number;
  ownCost: number;
  /** Whether every path gives the same value. */
  exact: boolean;
  caveats: Caveat[];
  exercise: EarlyExercise | undefined;
  /** The value is output 0, and the Greeks follow. */
  outputs: number;
  greekLengths: number[];
  /** Paths under the pricing measure, whatever the drift shift. */
  simulate: Scheme["simulate"];
  evaluate(block: Block, emit: Emit): void;
}

function layoutFor({ layout }: Scheme, products: readonly Product[]): Layout {
  const steps = layout.times.length;
  const uniforms = layout.uniforms + steps * Math.max(...products.map(({ uniformsPerStep = 0 }) => uniformsPerStep));
  requireRoom({ ...layout, uniforms });
  return { ...layout, uniforms };
}

/** Where there is only one path, a fit on it is the best policy. */
function foresight(exercise: EarlyExercise, scheme: Scheme, layout: Layout): Policy {
  const onlyPath: PathSource = (visit) =>
    withKernel((kernel) => visit(scheme.simulate(kernel, medianDraws(kernel, layout, 1))));
  return policyOf(fitEquations(exercise, onlyPath, onlyPath, 1));
}

function payoffOf(product: Product, times: readonly number[], policy?: Policy): Payoff {
  const { settled } = product;
  if (settled !== undefined)
    return { value: (paths) => paths.discount(paths.kernel.filled(LANES, settled), times.length) };
  return "exercise" in product ? payoffUnder(product.exercise(times), policy ?? []) : product.payoff(times);
}

/** Checks a trade's terms, and throws if they are wrong. A trade with early exercise needs its `policy` to be priced. */
export function valuationOf(terms: Terms, policy?: Policy): Valuation {
  const modelSpec = terms.model;
  const model = modelOf(modelSpec);
  const { spec: productSpec, product } = parseProduct(terms.product, model);
  const controls = parseControls(typeof terms.controlVariate === "boolean" ? [] : terms.controlVariate, model, product);

  const products = [product, ...controls.map((control) => control.product)];
  const continuous = products.some((each) => each.continuous);
  const pathPlan = planPaths(modelSpec, {
    dates: controls.length > 0 ? products.flatMap(({ dates }) => dates) : product.dates,
    steps: terms.steps,
    continuous,
  });
  const { scheme } = pathPlan;
  const layout = layoutFor(scheme, products);
  const { times } = layout;
  const uniformsOf = (draws: Draws): Address => rowAt(draws.uniforms, scheme.layout.uniforms);

  const known = product.settled === 0 || (product.settled !== undefined && !model.randomRates);
  const exact = known || model.deterministic || times.length === 0;
  const exercise = "exercise" in product ? product.exercise(times) : undefined;
  const payoff = payoffOf(product, times, exercise && exact ? foresight(exercise, scheme, layout) : policy);
  const controlPayoffs = controls.map((control) => payoffOf(control.product, times));

  let shift = exact || layout.factors === 0 ? 0 : terms.driftShift;
  // Aiming at what the diffusion pays would hide what the jumps pay.
  if (shift === "auto" && model.jumps) shift = 0;
  if (shift === "auto") {
    shift = safestShift(layout, (kernel, draws) => payoff.value(scheme.simulate(kernel, draws), uniformsOf(draws)));
  }
  const shifter = shift === 0 ? undefined : driftShifter(layout, shift);

  const { greeks } = terms;
  const position: Position = {
    model,
    product,
    payoff,
    times,
    continuous,
    moved: pathPlan.bumped,
  };
  const listed = model.spots.length > 1 || ("spot" in modelSpec && Array.isArray(modelSpec.spot));
  const plan = (of: Position, names: readonly GreekName[]): GreekPlan =>
    planGreeks(of, names, exact ? "difference" : terms.greekMethod, listed);
  const { estimators, lengths, differences } = exercise
    ? planExerciseGreeks(position, exercise, greeks ?? [], plan)
    : plan(position, greeks ?? []);

  const caveats: Caveat[] = [];
  if ((scheme.biased || product.biased) && times.length > 0 && !known) caveats.push("time-step-bias");
  if (exercise && !exact) caveats.push("exercise-low-bias");
  if (differences > 0) caveats.push("difference-bias");

  function simulateShifted({ kernel, draws: plain }: Block): NonNullable<Block["simulated"]> {
    const { draws, weights } = shifter?.(kernel, plain) ?? { draws: plain };
    return { paths: scheme.simulate(kernel, draws), draws, weights };
  }

  function controlRows(paths: Paths, uniforms: Address): Address[] | undefined {
    if (typeof terms.controlVariate === "boolean") return terms.controlVariate ? payoff.controls?.(paths) : undefined;
    return controlPayoffs.map((control, i) => centred(paths, control.value(paths, uniforms), controls[i].spec.mean));
  }

  const payoffCost = OUTPUT_COST + EXERCISE_COST * (exercise?.rows.length ?? 0);
  return {
    terms: {
      ...terms,
      product: productSpec,
      controlVariate: controls.length > 0 ? controls.map(({ spec }) => spec) : terms.controlVariate,
      driftShift: shift,
    },
    layout,
    pathKey: `${shift} ${pathPlan.key}`,
    pathCost: scheme.cost,
    ownCost:
      payoffCost + (OUTPUT_COST + times.length) * estimators.length + 2 * differences * (scheme.cost + payoffCost),
    exact,
    caveats,
    exercise,
    outputs: 1 + estimators.length,
    greekLengths: lengths,
    simulate: scheme.simulate,
    evaluate(block, emit) {
      const { paths, draws, weights } = (block.simulated ??= simulateShifted(block));
      const weigh = (row: Address): Address => {
        if (weights !== undefined) block.kernel.wasm.multiplyBlock(row, weights, row, paths.count);
        return row;
      };
      const uniforms = uniformsOf(draws);
      paths.withScratch(() => {
        const valued = { paths, draws, uniforms, values: payoff.value(paths, uniforms) };
        // The Greeks need the values before they are weighted.
        for (let i = 0; i < estimators.length; i++) emit(1 + i, weigh(estimators[i](valued)));
        emit(0, weigh(valued.values), controlRows(paths, uniforms)?.map(weigh));
      });
    },
  };
}
