// The plan of a trade: what turns blocks of its paths into its value and its Greeks.
import type { Emit } from "../../engine/estimation.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { LANES, rowAt } from "../../kernel/rows.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import { foresight } from "../exercise/fit.js";
import { payoffUnder } from "../exercise/payoff.js";
import type { Policy } from "../exercise/policy.js";
import type { SimulatedBlock } from "../exercise/scenes.js";
import { requireRoom } from "../models/grid.js";
import type { Scheme } from "../models/model.js";
import type { ModelSpec } from "../models/models.js";
import type { Paths } from "../models/paths.js";
import { centred } from "../products/controls.js";
import type { EarlyExercise, HedgeMarket, Payoff, Product } from "../products/product.js";
import { parseProduct, type ProductSpec } from "../products/products.js";
import type { Position, Valued } from "../risk/greek.js";
import { planGreeks } from "../risk/plan.js";
import { planSensitivities, type SensitivityPlan } from "../risk/sensitivities.js";
import type { SensitivityRequest } from "../risk/sensitivity-keys.js";
import { driftShifter, safestShift } from "./drift-shift.js";
import type { Contract } from "./in-market.js";
import type { PricingOptions } from "./options.js";
import { modelOf, planPaths } from "./path-plan.js";
import type { ScenarioSet } from "./scenario-set.js";
import { parseControls, type ProductControl } from "./user-controls.js";

// Guesses in nanoseconds.
const OUTPUT_COST = 2;
const EXERCISE_COST = 10;
/** More than its time, so that a group does not hold too many trades' scenarios in memory. */
const SCENARIO_COST = 20;

/** All that fixes a trade's values on given random numbers, as plain data. */
export interface Terms extends Pick<PricingOptions, "steps" | "driftShift" | "greeks" | "greekMethod" | "measureBias"> {
  /** In a planned book, trades with equal models share this object. */
  model: ModelSpec;
  product: ProductSpec;
  controlVariate: boolean | readonly ProductControl[];
  inMarket?: boolean;
  sensitivities?: SensitivityRequest;
  scenarios?: ScenarioSet;
  /** With scenarios and a market: the trade as it was written, which each scenario resolves again. */
  contract?: Omit<Contract, "controlVariate">;
}

/** A warning that follows from the terms alone. */
export type Caveat = "time-step-bias" | "exercise-low-bias" | "difference-bias" | "smoothing-bias";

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
  market: HedgeMarket;
  scheme: Scheme;
  payoff: Payoff;
  /** The value is output 0, and the Greeks follow. */
  outputs: number;
  greekLengths: number[];
  sensitivities: SensitivityPlan | undefined;
  /** Paths under the pricing measure, whatever the drift shift. */
  simulate(kernel: Kernel, draws: Draws): SimulatedBlock;
  /** `takeRisk` sees the block once it is valued, with the likelihood ratios of any drift shift. */
  evaluate(block: Block, emit: Emit, takeRisk?: (valued: Valued, weights?: Address) => void): void;
}

function layoutFor({ layout }: Scheme, products: readonly Product[]): Layout {
  const steps = layout.times.length;
  const uniforms = layout.uniforms + steps * Math.max(...products.map(({ uniformsPerStep = 0 }) => uniformsPerStep));
  requireRoom({ ...layout, uniforms });
  return { ...layout, uniforms };
}

function payoffOf(product: Product, market: HedgeMarket, policies: readonly Policy[] = []): Payoff {
  const { times } = market.layout;
  const { settled } = product;
  if (settled !== undefined)
    return { value: (paths) => paths.discount(paths.kernel.filled(LANES, settled), times.length) };
  return "exercise" in product ? payoffUnder(product.exercise(times), market, policies) : product.payoff(times);
}

/** Checks a trade's terms, and throws if they are wrong. A trade with early exercise needs its `policies` to be priced. A `grid` that holds its dates replaces the usual one. */
export function valuationOf(terms: Terms, policies?: readonly Policy[], grid?: readonly number[]): Valuation {
  const modelSpec = terms.model;
  const model = modelOf(modelSpec);
  const { spec: productSpec, product } = parseProduct(terms.product, model);
  const controls = parseControls(typeof terms.controlVariate === "boolean" ? [] : terms.controlVariate, model, product);

  const products = [product, ...controls.map((control) => control.product)];
  const continuous = products.some((each) => each.continuous);
  const pathPlan = planPaths(modelSpec, {
    dates: grid ?? (controls.length > 0 ? products.flatMap(({ dates }) => dates) : product.dates),
    steps: grid ? 1 : terms.steps,
    continuous,
  });
  const { scheme } = pathPlan;
  const layout = layoutFor(scheme, products);
  const { times } = layout;
  const uniformsOf = (draws: Draws): Address => rowAt(draws.uniforms, scheme.layout.uniforms);

  const known = product.settled === 0 || (product.settled !== undefined && !model.randomRates);
  const exact = known || model.deterministic || times.length === 0;
  const exercise = "exercise" in product ? product.exercise(times) : undefined;
  const market = { model, layout };
  const simulate: Valuation["simulate"] = (kernel, draws) => ({
    paths: scheme.simulate(kernel, draws),
    draws,
    uniforms: uniformsOf(draws),
  });
  const payoff = payoffOf(product, market, exercise && exact ? [foresight(exercise, market, simulate)] : policies);
  const controlPayoffs = controls.map((control) => payoffOf(control.product, market));

  let shift = exact || layout.factors === 0 ? 0 : terms.driftShift;
  // Aiming at what the diffusion pays would hide what the jumps pay.
  if (shift === "auto" && model.jumps) shift = 0;
  if (shift === "auto") {
    shift = safestShift(layout, (kernel, draws) => payoff.value(scheme.simulate(kernel, draws), uniformsOf(draws)));
  }
  const shifter = shift === 0 ? undefined : driftShifter(layout, shift);

  const { greeks } = terms;
  const position: Position = {
    spec: modelSpec,
    model,
    product,
    payoff,
    layout,
    times,
    continuous,
    simulate: scheme.simulate,
    inMarket: terms.inMarket,
  };
  const listed = model.spots.length > 1 || ("spot" in modelSpec && Array.isArray(modelSpec.spot));
  const method = exact ? "difference" : terms.greekMethod;
  const greekPlan = planGreeks(position, greeks ?? [], method, listed);
  const { estimators, lengths } = greekPlan;
  const sensitivities = terms.sensitivities && planSensitivities(position, terms.sensitivities, exact);
  const differences = greekPlan.differences + (sensitivities?.differences ?? 0);

  const caveats: Caveat[] = [];
  if ((scheme.biased || product.biased) && times.length > 0 && !known) caveats.push("time-step-bias");
  if (exercise && !exact) caveats.push("exercise-low-bias");
  if (differences > 0) caveats.push("difference-bias");
  if (greekPlan.smoothed || sensitivities?.smoothed) caveats.push("smoothing-bias");

  function simulateShifted({ kernel, draws: plain }: Block): NonNullable<Block["simulated"]> {
    const { draws, weights } = shifter?.(kernel, plain) ?? { draws: plain };
    return { paths: scheme.simulate(kernel, draws), draws, weights };
  }

  function controlRows(paths: Paths, uniforms: Address): Address[] | undefined {
    if (typeof terms.controlVariate === "boolean") return terms.controlVariate ? payoff.controls?.(paths) : undefined;
    return controlPayoffs.map((control, i) => centred(paths, control.value(paths, uniforms), controls[i].spec.mean));
  }

  const payoffCost = (product.cost ?? OUTPUT_COST) + EXERCISE_COST * (exercise?.dates.length ?? 0);
  const sweeps = Number(greekPlan.sweeps) + Number(sensitivities?.sweeps ?? false);
  const scenarios = terms.scenarios?.shifts.length ?? 0;
  return {
    terms: {
      ...terms,
      product: productSpec,
      controlVariate: controls.length > 0 ? controls.map(({ spec }) => spec) : terms.controlVariate,
      driftShift: shift,
    },
    layout,
    pathKey: `${shift} ${pathPlan.key}`,
    pathCost: (1 + scenarios) * scheme.cost,
    ownCost:
      payoffCost +
      (OUTPUT_COST + times.length) * estimators.length +
      2 * (differences + sweeps) * (scheme.cost + payoffCost) +
      scenarios * (SCENARIO_COST + payoffCost),
    exact,
    caveats,
    exercise,
    market,
    scheme,
    payoff,
    outputs: 1 + estimators.length,
    greekLengths: lengths,
    sensitivities,
    simulate,
    evaluate(block, emit, takeRisk) {
      const { paths, draws, weights } = (block.simulated ??= simulateShifted(block));
      const weigh = (row: Address): Address => {
        if (weights !== undefined) block.kernel.wasm.multiplyBlock(row, weights, row, paths.count);
        return row;
      };
      const uniforms = uniformsOf(draws);
      paths.withScratch(() => {
        const values = payoff.hedgedValue?.(paths, uniforms, draws) ?? payoff.value(paths, uniforms);
        const valued = { paths, draws, uniforms, values };
        // Derivatives need the values before they are weighted.
        takeRisk?.(valued, weights);
        for (let i = 0; i < estimators.length; i++) emit(1 + i, weigh(estimators[i](valued)));
        emit(0, weigh(valued.values), controlRows(paths, uniforms)?.map(weigh));
      });
    },
  };
}
