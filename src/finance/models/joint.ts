// Several assets, each under a model of its own, whose Brownian motions are correlated. A market builds this model for
// a trade that mixes models or currencies.
//
// An asset in another currency than the payments is a quanto. By Girsanov's theorem its Brownian motion then has the
// drift −ρ σ, for the volatility σ of the exchange rate and their correlation ρ, whatever the asset's model is.
import * as v from "valibot";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import { sum } from "../../numerics/basic.js";
import { exp } from "../../numerics/elementary.js";
import { type Draws, type Layout, stepLengths } from "../../samplers/core/draws.js";
import { field, isRecord, listOf, real } from "../../validation/fields.js";
import { aged, average, discountFactor, knotsOf, raised, rateCurveField, type TermStructure } from "../market/curve.js";
import { correlationField, lowerFactor, MAX_ASSETS } from "./assets.js";
import { withKnots } from "./grid.js";
import type { Model, ModelType, PathRequest, Scheme } from "./model.js";
import { Paths } from "./paths.js";
import { knownDeflators } from "./single-asset.js";
import { bates } from "./types/bates.js";
import { blackScholes } from "./types/black-scholes.js";
import { heston } from "./types/heston.js";
import { localVolatility } from "./types/local-volatility.js";
import { merton } from "./types/merton.js";

/** The models that can stand side by side: their paths are logarithms, and their first factor drives the asset. */
export const JOINABLE = { "black-scholes": blackScholes, "local-volatility": localVolatility, heston, merton, bates };

type AssetSpec = { type: keyof typeof JOINABLE; volatility?: unknown };

function isAssetSpec(x: unknown): boolean {
  if (!isRecord(x) || !Object.hasOwn(JOINABLE, String(x.type))) return false;
  const { type, ...fields } = x as AssetSpec & Record<string, unknown>;
  return typeof fields.spot === "number" && fields.dividend !== undefined && v.is(JOINABLE[type].schema, fields);
}

const schema = v.strictObject({
  /** The rate of the currency in which payments are made. */
  rate: rateCurveField,
  /** Checked models of one asset each, with the rate of the asset's own currency. */
  assets: listOf(
    field<AssetSpec>({ kinds: ["object"], expected: "a model that a market has checked" }, isAssetSpec),
    MAX_ASSETS,
  ),
  /** Of the assets' Brownian motions. */
  correlation: correlationField,
  /** ρ σ for each asset, which is 0 in the currency of the payments. */
  quanto: listOf(real(), MAX_ASSETS),
});

type Spec = v.InferOutput<typeof schema>;

function typeOf({ type }: AssetSpec): ModelType {
  return JOINABLE[type] as unknown as ModelType;
}

function volatilityCurve({ type, volatility }: AssetSpec): TermStructure[] {
  return type === "black-scholes" || type === "merton" ? [volatility as TermStructure] : [];
}

/** Each asset's scheme on one grid: the finest that any of them wants, cut further where another wants more. */
function sharedSchemes(models: readonly Model[], request: PathRequest): Scheme[] {
  const on = (model: Model, dates: readonly number[]): Scheme => model.scheme({ ...request, dates, steps: 1 });
  const needed = models.reduce((dates, model) => on(model, dates).layout.times, request.dates);
  const wanted = models.map((model) => model.scheme({ ...request, dates: needed }).layout.times);
  const finest = wanted.reduce((most, each) => (each.length > most.length ? each : most));
  const times = models.reduce((dates, model) => model.scheme({ ...request, dates }).layout.times, finest);
  return models.map((model) => on(model, times));
}

/** Where each asset's random numbers start. The assets' own factors come first, and then their further ones. */
function offsetsOf(schemes: readonly Scheme[]): Omit<Layout, "times">[] {
  const offsets = [{ factors: schemes.length, normals: 0, uniforms: 0 }];
  for (const [i, { layout }] of schemes.entries()) {
    const { factors, normals, uniforms } = offsets[i];
    offsets.push({
      factors: factors + layout.factors - 1,
      normals: normals + layout.normals,
      uniforms: uniforms + layout.uniforms,
    });
  }
  return offsets;
}

function jointScheme(spec: Spec, models: readonly Model[], factor: Table, request: PathRequest): Scheme {
  // A step's correlation and quanto drift are exact only while each volatility is constant.
  const knots = knotsOf([...spec.assets.flatMap(volatilityCurve), ...(request.continuous ? [spec.rate] : [])]);
  const schemes = sharedSchemes(models, withKnots(request, knots));
  const { times } = schemes[0].layout;
  const [assets, steps] = [models.length, times.length];
  const offsets = offsetsOf(schemes);
  const layout = { times, ...offsets[assets] };
  const rootDts = stepLengths(times).map(Math.sqrt);
  const rootDtTable = new Table(Float64Array.from(rootDts));
  const deflators = knownDeflators(spec.rate, times);
  const spots = models.map((model) => model.spots[0]);

  function drawsOf(kernel: Kernel, draws: Draws, correlated: Address, asset: number): Draws {
    const { factors } = schemes[asset].layout;
    const brownian = allocateRows(kernel, steps * factors);
    const copy = (from: Address, stride: number, to: number, drift: number): void =>
      kernel.wasm.driftRows(
        from,
        stride,
        rowAt(brownian, to),
        factors,
        steps,
        draws.count,
        rootDtTable.address(kernel),
        drift,
      );
    copy(rowAt(correlated, asset), assets, 0, -spec.quanto[asset]);
    for (let i = 1; i < factors; i++) copy(rowAt(draws.brownian, offsets[asset].factors + i - 1), layout.factors, i, 0);
    const { normals, uniforms } = offsets[asset];
    return { ...draws, brownian, normals: rowAt(draws.normals, normals), uniforms: rowAt(draws.uniforms, uniforms) };
  }

  return {
    layout,
    biased: schemes.some(({ biased }) => biased),
    cost: sum(schemes.map(({ cost }) => cost)) + (steps * assets * (assets + 3)) / 8,
    simulate(kernel, draws) {
      const { count } = draws;
      const [correlated, matrix] = [allocateRows(kernel, steps * assets), factor.address(kernel)];
      for (let step = 0; step < steps; step++) {
        const [from, to] = [rowAt(draws.brownian, step * layout.factors), rowAt(correlated, step * assets)];
        kernel.wasm.multiplyLinesLower(matrix, assets, from, to, ROW_BYTES, count);
      }
      const parts = schemes.map(
        (scheme, asset) => scheme.simulate(kernel, drawsOf(kernel, draws, correlated, asset)).data,
      );
      const [states, hidden] = [parts.map((part) => part.states[0]), parts.flatMap((part) => part.hidden ?? [])];
      const variances = (asset: number): Address => parts[asset].variances(0);
      return new Paths(kernel, { count, steps, spots, scale: "log", states, hidden, variances, deflators });
    },
  };
}

/** It is not among `MODELS`, since users do not write it. */
export const joint: ModelType<typeof schema> = {
  schema,
  example: { rate: 0.05, assets: [{ ...heston.example, type: "heston" }], correlation: 1, quanto: [0.03] },

  moved(spec, input, by, asset) {
    const isMoved = (i: number): boolean => i === asset || input === "rate" || input === "time";
    const assets = spec.assets.map((each, i) =>
      isMoved(i) ? (typeOf(each).moved(each, input, by, 0) as AssetSpec) : each,
    );
    const rate = input === "rate" ? raised(spec.rate, by) : input === "time" ? aged(spec.rate, by) : spec.rate;
    return { ...spec, assets, rate };
  },

  near: (spec, base, times) => ({
    ...spec,
    assets: spec.assets.map((each, i) =>
      each === base.assets[i] ? each : ((typeOf(each).near?.(each, base.assets[i], times) ?? each) as AssetSpec),
    ),
  }),

  create(spec) {
    const { rate, assets, quanto } = spec;
    const models = assets.map((each) => typeOf(each).create(each));
    const factor = new Table(lowerFactor(spec.correlation, models.length));
    const discount = (time: number): number => discountFactor(rate, time);
    /** The change in the logarithm of a forward, where the volatility is known beforehand. */
    function quantoShift(asset: number, time: number): number | undefined {
      const [volatility] = volatilityCurve(assets[asset]);
      if (quanto[asset] === 0) return 0;
      return volatility === undefined ? undefined : -quanto[asset] * average(volatility, 0, time) * time;
    }
    const lognormal = models.every((model, asset) => model.logReturn && quantoShift(asset, 1) !== undefined);
    const typical = (model: Model): number => model.typicalVolatility?.() ?? Math.sqrt(model.logReturn!(0, 1).variance);
    return {
      spots: models.map((model) => model.spots[0]),
      deterministic: models.every((model) => model.deterministic),
      proportional: models.every((model) => model.proportional),
      jumps: models.some((model) => model.jumps),
      dividendTimes: [...new Set(models.flatMap((model) => model.dividendTimes ?? []))].sort((a, b) => a - b),
      discount,
      prepaidForward(asset, time) {
        const [own, shift] = [models[asset].prepaidForward?.(0, time), quantoShift(asset, time)];
        if (own === undefined || shift === undefined) return undefined;
        return (own / models[asset].discount(time)) * exp(shift) * discount(time);
      },
      logReturn: lognormal
        ? (asset, time) => {
            const { mean, variance } = models[asset].logReturn!(0, time);
            return { mean: mean + quantoShift(asset, time)!, variance };
          }
        : undefined,
      typicalVolatility: () => Math.min(...models.map(typical)),
      scheme: (request) => jointScheme(spec, models, factor, request),
    };
  },
};
