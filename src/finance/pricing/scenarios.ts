// A trade under each scenario: its model moved, its product aged, and its paths on the same random numbers as today's.
import { randomDraws } from "../../engine/blocks.js";
import { rowAt } from "../../kernel/rows.js";
import { exp } from "../../numerics/elementary.js";
import type { Rng } from "../../random/rng.js";
import type { Layout } from "../../samplers/core/draws.js";
import { isRecord } from "../../validation/fields.js";
import { DAYS_A_YEAR } from "../market/dates.js";
import type { History } from "../market/history.js";
import type { MarketData } from "../market/market.js";
import { amountFor, type MarketShift, raisedModel, shiftedMarket } from "../market/scenario.js";
import type { ModelInput } from "../models/model.js";
import { type ModelSpec, modelTypeOf } from "../models/models.js";
import { parseProduct } from "../products/products.js";
import { type Contract, TradeResolver } from "./in-market.js";
import { checkModel, modelOf, planPaths } from "./path-plan.js";
import type { ScenarioSet } from "./scenario-set.js";
import type { Block, Terms, Valuation } from "./valuation.js";

/** Times that are closer than this differ by rounding alone. */
const SAME_TIME = 1e-11;

/** A trade's own model has no name, so only the shifts that are one number for all reach it. */
function shiftedModel(spec: ModelSpec, { spot, volatility, rate }: MarketShift): ModelSpec {
  const { spots, randomRates } = modelOf(spec);
  let shifted = spec;
  const move = (input: ModelInput, by: number, asset = 0): void => {
    shifted = (modelTypeOf(spec).moved(shifted, input, by, asset) ?? shifted) as ModelSpec;
  };
  if (typeof spot === "number" && !randomRates) spots.forEach((price, asset) => move("spot", spot * price, asset));
  if (typeof rate === "number" && rate !== 0) move("rate", rate);
  if (typeof volatility === "number" && volatility !== 0) {
    const { volatility: own, v0, swaptionVolatilities } = spec as Record<string, unknown>;
    if ((own ?? v0) !== undefined && !swaptionVolatilities) shifted = raisedModel(shifted, volatility) as ModelSpec;
    else spots.forEach((_, asset) => move("volatility", volatility, asset));
  }
  return checkModel(shifted);
}

/** What a thread keeps for one scenario, so that trades on one underlying share its moved model. */
interface Shifter {
  resolver?: TradeResolver;
  ownModels: WeakMap<ModelSpec, ModelSpec>;
}

const shifters = /* @__PURE__ */ new WeakMap<ScenarioSet, Shifter[]>();
/** Trades with no market age against this one. */
const NO_MARKET = { curves: { none: 0 } };

function shifterOf(set: ScenarioSet, index: number): Shifter {
  const all = shifters.get(set) ?? shifters.set(set, []).get(set)!;
  if (!all[index]) {
    const shift = set.shifts[index];
    const market = set.market
      ? shiftedMarket(set.market, shift)
      : shift.days
        ? { ...NO_MARKET, elapsedDays: shift.days }
        : undefined;
    all[index] = { resolver: market && new TradeResolver(market), ownModels: new WeakMap() };
  }
  return all[index];
}

/** Today's grid as it is seen after some days, with the times that the scenario's trade needs. Step bias then cancels. */
function keptGrid(
  base: Valuation,
  { model, product }: Pick<Terms, "model" | "product">,
  days: number,
): number[] | undefined {
  const { dates, continuous = false, floatingDates } = parseProduct(product, modelOf(model)).product;
  if (base.exact || (floatingDates && days > 0)) return undefined;
  const own = planPaths(model, { dates, steps: 1, continuous }).scheme.layout.times;
  let next = 0;
  const kept = base.layout.times.flatMap((time) => {
    const later = time - days / DAYS_A_YEAR;
    while (own[next] < later - SAME_TIME) next++;
    return later > SAME_TIME && own[next] > later + SAME_TIME ? later : [];
  });
  return [...own, ...kept];
}

/** On the days that pass, the assets of a trade's own model are fixed at the scenario's spots. */
function standingAt({ market: { model } }: Valuation, { spot, days = 0 }: MarketShift): History {
  const fixing = (_: number, asset: number): number =>
    model.spots[asset] * (1 + (typeof spot === "number" && !model.randomRates ? spot : 0));
  return {
    assets: model.spots.length,
    valuationTime: -days / DAYS_A_YEAR,
    fixing,
    fixingsSince: (start, asset) => [fixing(start, asset)],
  };
}

/** `History.growth`, from today's curve and the scenario's move of it. */
function growthUnder(
  base: Valuation,
  { rate, days = 0 }: MarketShift,
  market: MarketData,
  contract: Contract,
): History["growth"] {
  return (start, end) => {
    const [from, to] = [start, end].map((time) => time + days / DAYS_A_YEAR);
    if (from < -SAME_TIME) return undefined;
    const [name] = [contract.underlying ?? []].flat();
    const currency = contract.currency ?? (name && market.underlying(name).currency) ?? market.currency;
    const { discount } = base.market.model;
    return (discount(Math.max(from, 0)) / discount(to)) * exp(amountFor(rate, currency) * (end - start));
  };
}

/** The terms of a trade under one scenario, and what a unit of its value is then worth against one of today's. */
export function scenarioTerms(base: Valuation, index: number): { terms: Terms; grid?: number[]; fxRatio: number } {
  const today = base.terms;
  const { scenarios, contract, steps, driftShift, greekMethod } = today;
  const shift = scenarios!.shifts[index];
  const { resolver, ownModels } = shifterOf(scenarios!, index);
  const written: Contract = { ...(contract ?? { model: today.model, product: today.product }), controlVariate: false };
  const resolved = resolver?.resolve(written, {
    ...(written.underlying === undefined && standingAt(base, shift)),
    growth: growthUnder(base, shift, resolver.market, written),
  });
  const { product } = resolved ?? today;
  let { model } = resolved ?? today;
  if (written.underlying === undefined) {
    // A rate that the model took from the market has moved with it.
    const own = resolved?.context.sources["model.rate"] ? { ...shift, rate: undefined } : shift;
    model = ownModels.get(model) ?? ownModels.set(model, shiftedModel(model, own)).get(model)!;
  }
  const currency = resolved?.context.currency;
  const fxRatio =
    scenarios!.converts && isRecord(shift.spot) && currency !== undefined && currency !== resolver!.market.currency
      ? 1 + (Object.hasOwn(shift.spot, currency) ? shift.spot[currency] : 0)
      : 1;
  const grid = keptGrid(base, { model, product }, shift.days ?? 0);
  return { terms: { model, product, controlVariate: false, steps, driftShift, greekMethod }, grid, fxRatio };
}

function fitsIn(own: Layout, base: Layout): boolean {
  return (
    own.factors === base.factors &&
    own.times.length <= base.times.length &&
    own.normals <= base.normals &&
    own.uniforms <= base.uniforms
  );
}

/**
 * Returns the function that makes a scenario's block from today's. `spareRng` serves a trade that needs more numbers than
 * today's does, such as one whose barrier the scenario no longer touches.
 */
export function scenarioBlocks(
  base: Valuation,
  own: Valuation,
  { volatility, rate, days }: MarketShift,
): (today: Block, spareRng: () => Rng) => Block {
  const { layout, pathKey, market } = own;
  if (!fitsIn(layout, base.layout)) {
    return ({ kernel, draws }, spareRng) => ({
      kernel,
      draws: { ...randomDraws(kernel, layout, spareRng()), count: draws.count },
    });
  }
  if (
    !volatility &&
    !rate &&
    !days &&
    market.model.proportional &&
    base.market.model.proportional &&
    pathKey === base.pathKey
  ) {
    return ({ kernel, draws, simulated }) => {
      const { paths, draws: shifted, weights } = simulated!;
      return { kernel, draws, simulated: { paths: paths.fromSpots(market.model.spots), draws: shifted, weights } };
    };
  }
  // The steps that have passed are the first ones.
  const passed = (base.layout.times.length - layout.times.length) * layout.factors;
  return ({ kernel, draws }) => ({
    kernel,
    draws: passed === 0 ? draws : { ...draws, brownian: rowAt(draws.brownian, passed) },
  });
}
