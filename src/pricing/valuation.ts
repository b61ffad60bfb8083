// One trade, ready to turn blocks of random numbers into values.
import * as v from "valibot";
import { WasmonteError } from "../errors.js";
import type { Emit } from "../estimation/study.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { amountField } from "../paths/fields.js";
import { type ModelSpec, parseModel } from "../paths/models.js";
import type { Paths } from "../paths/paths.js";
import { dimensionOf, type Draws, LANES, type Layout, rowAt } from "../sampling/draws.js";
import { nested } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { centred } from "./controls.js";
import { driftShifter, likeliestShift } from "./drift-shift.js";
import type { PricingOptions } from "./options.js";
import type { Payoff, Product } from "./product.js";
import { parseProduct, type ProductSpec } from "./products.js";

/** A block of this many random numbers for each path takes 100 MB. */
const MAX_DIMENSION = 50_000;

const controlSchema = v.strictObject({
  /** Another product on the same model. */
  product: nested<ProductSpec>("a product"),
  /** Its exact price. */
  mean: amountField,
});

/** A control variate of the user's own. */
export type ProductControl = v.InferOutput<typeof controlSchema>;

/** All that fixes a trade's values on given random numbers, as plain data. */
export interface Terms extends Pick<PricingOptions, "steps" | "driftShift"> {
  model: ModelSpec;
  product: ProductSpec;
  controlVariate: boolean | readonly ProductControl[];
}

/** A block of random numbers, and the paths that trades with one `pathKey` have made of it. */
export interface Block {
  kernel: Kernel;
  draws: Draws;
  simulated?: { paths: Paths; weights?: Address };
}

export interface Valuation {
  /** The terms with their defaults, and with what was left to the engine decided. */
  terms: Terms;
  layout: Layout;
  /** The same for trades whose paths are the same. */
  pathKey: string;
  /** A guess at the nanoseconds of one path, which trades may share. */
  pathCost: number;
  /** Whether every path gives the same value. */
  exact: boolean;
  biased: boolean;
  /** The value is output 0. */
  outputs: number;
  evaluate(block: Block, emit: Emit): void;
}

function payoffOf(product: Product, times: readonly number[]): Payoff {
  const { settled } = product;
  return settled === undefined
    ? product.payoff(times)
    : { value: (paths) => paths.discount(paths.kernel.filled(LANES, settled), times.length) };
}

/** Checks a trade's terms, and throws if they are wrong. */
export function valuationOf(terms: Terms): Valuation {
  const { spec: modelSpec, model } = parseModel(terms.model);
  const { spec: productSpec, product } = parseProduct(terms.product, model);
  const controls = (typeof terms.controlVariate === "boolean" ? [] : terms.controlVariate).map((control, i) => {
    const { mean, product: spec } = parseOptions(controlSchema, control, `controlVariate[${i}]`);
    return { mean, ...parseProduct(spec, model) };
  });

  const products = [product, ...controls.map((control) => control.product)];
  const continuous = products.some((each) => each.continuous);
  const scheme = model.scheme({ dates: products.flatMap(({ dates }) => dates), steps: terms.steps, continuous });
  const { times } = scheme.layout;
  const ownUniforms = times.length * Math.max(...products.map(({ uniformsPerStep = 0 }) => uniformsPerStep));
  const layout = { ...scheme.layout, uniforms: scheme.layout.uniforms + ownUniforms };
  if (dimensionOf(layout) > MAX_DIMENSION) {
    const message = `A path of ${times.length} steps needs ${dimensionOf(layout)} random numbers, and the limit is ${MAX_DIMENSION}. Use fewer steps, dates or assets.`;
    throw new WasmonteError("limit-exceeded", message, { field: "steps" });
  }
  const late = controls.findIndex((control) => Math.max(...control.product.dates) !== Math.max(...product.dates));
  if (late >= 0) {
    const field = `controlVariate[${late}].product`;
    throw new WasmonteError(
      "invalid-argument",
      `${field} must end on the product's last date. Give it the same maturity.`,
      { field },
    );
  }

  const [payoff, ...controlPayoffs] = products.map((each) => payoffOf(each, times));
  const uniformsOf = (draws: Draws): Address => rowAt(draws.uniforms, scheme.layout.uniforms);
  const exact =
    product.settled === 0 ||
    (product.settled !== undefined && !model.randomRates) ||
    model.deterministic ||
    times.length === 0;
  let shift = exact || layout.factors === 0 ? 0 : terms.driftShift;
  if (shift === "auto") {
    shift = likeliestShift(layout, (kernel, draws) => payoff.value(scheme.simulate(kernel, draws), uniformsOf(draws)));
  }
  const shifter = shift === 0 ? undefined : driftShifter(layout, shift);

  function simulate({ kernel, draws }: Block): NonNullable<Block["simulated"]> {
    const shifted = shifter?.(kernel, draws);
    return { paths: scheme.simulate(kernel, shifted?.draws ?? draws), weights: shifted?.weights };
  }

  function controlRows(paths: Paths, uniforms: Address): Address[] | undefined {
    if (typeof terms.controlVariate === "boolean") return terms.controlVariate ? payoff.controls?.(paths) : undefined;
    return controlPayoffs.map((control, i) => centred(paths, control.value(paths, uniforms), controls[i].mean));
  }

  return {
    terms: {
      ...terms,
      model: modelSpec,
      product: productSpec,
      controlVariate:
        controls.length > 0 ? controls.map(({ spec, mean }) => ({ product: spec, mean })) : terms.controlVariate,
      driftShift: shift,
    },
    layout,
    pathKey: JSON.stringify([modelSpec, shift, continuous && scheme.biased, times]),
    pathCost: scheme.cost,
    exact,
    biased: scheme.biased && times.length > 0 && !(exact && product.settled !== undefined),
    outputs: 1,
    evaluate(block, emit) {
      const { paths, weights } = (block.simulated ??= simulate(block));
      const uniforms = uniformsOf(block.draws);
      const values = payoff.value(paths, uniforms);
      const rows = controlRows(paths, uniforms);
      if (weights !== undefined) {
        for (const row of [values, ...(rows ?? [])]) block.kernel.wasm.multiplyBlock(row, weights, row, paths.count);
      }
      emit(0, values, rows);
    },
  };
}
