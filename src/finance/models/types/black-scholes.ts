// dS / S = (rate − dividend) dt + volatility dW for each asset, stepped exactly in the logarithm.
import * as v from "valibot";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { allocateRows, ROW_BYTES, rowAt } from "../../../kernel/rows.js";
import { Table } from "../../../kernel/table.js";
import { square } from "../../../numerics/elementary.js";
import type { Draws } from "../../../samplers/core/draws.js";
import { either, listOf } from "../../../validation/fields.js";
import {
  aged,
  average,
  discountFactor,
  isZero,
  knotsOf,
  raised,
  rateCurveField,
  rootMeanSquare,
  termStructureField,
} from "../../market/curve.js";
import { priceField, volatilityField } from "../../market/fields.js";
import { agedDividends, type CashDividend, dividendsField } from "../../market/forward.js";
import {
  asList,
  changeAsset,
  correlationField,
  forEachOf,
  lowerFactor,
  mapAssets,
  MAX_ASSETS,
  perAssetField,
} from "../assets.js";
import { withDividends } from "../dividends.js";
import { overSteps, timeGrid, withKnots } from "../grid.js";
import type { Model, ModelType } from "../model.js";
import { constantRows, Paths } from "../paths.js";
import { knownDeflators } from "../single-asset.js";

const schema = v.strictObject({
  /** The asset's price today, or a list with each asset's. */
  spot: perAssetField(priceField),
  /** The interest rate a year, continuously compounded: 0.05 is 5%. A curve holds forward rates, `zeroRates` or `discountFactors`. */
  rate: rateCurveField,
  /** The dividend yield a year, continuously compounded: a number or a curve, or a list with each asset's. Default: 0. */
  dividend: v.optional(perAssetField(rateCurveField), 0),
  /** Cash dividends, each a `{ time, amount }` by which the spot falls; or such a list for each asset. */
  dividends: v.optional(either(dividendsField, listOf(dividendsField, MAX_ASSETS))),
  /** The lognormal volatility a year, where 0.2 is 20%: a number or a curve, or a list with each asset's. */
  volatility: perAssetField(termStructureField(volatilityField)),
  /** Of the assets' Brownian motions, where there are several: a matrix, or one number for every pair. */
  correlation: v.optional(correlationField),
});

/** Each asset's cash dividends. One list serves them all. */
function cashDividendsOf({ spot, dividends = [] }: v.InferOutput<typeof schema>): readonly (readonly CashDividend[])[] {
  const assets = asList(spot).length;
  const lists = Array.isArray(dividends[0]) ? dividends : new Array(assets).fill(dividends);
  return forEachOf(lists as CashDividend[][], assets, "dividends");
}

/** A new matrix of the normals of each step, with the assets' correlation. */
function correlate(kernel: Kernel, { brownian, count }: Draws, factor: Table, assets: number, steps: number): Address {
  const out = allocateRows(kernel, steps * assets);
  const matrix = factor.address(kernel);
  for (let row = 0; row < steps * assets; row += assets) {
    kernel.wasm.multiplyLinesLower(matrix, assets, rowAt(brownian, row), rowAt(out, row), ROW_BYTES, count);
  }
  return out;
}

export const blackScholes: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: 0.2 },

  moved(spec, input, by, asset) {
    const { spot, rate, dividend, volatility } = spec;
    const assets = asList(spot).length;
    if (input === "spot") return { ...spec, spot: changeAsset(spot, assets, asset, (price) => price + by) };
    if (input === "rate") return { ...spec, rate: raised(rate, by) };
    if (input === "volatility") {
      return { ...spec, volatility: changeAsset(volatility, assets, asset, (curve) => raised(curve, by)) };
    }
    const dividends = mapAssets(dividend, (curve) => aged(curve, by));
    const volatilities = mapAssets(volatility, (curve) => aged(curve, by));
    // One asset keeps one plain list, which is what a model of several underlyings takes from it.
    const lists = spec.dividends && cashDividendsOf(spec).map((each) => agedDividends(each, by));
    const cash = lists && { dividends: assets === 1 ? lists[0] : lists };
    return { ...spec, rate: aged(rate, by), dividend: dividends, volatility: volatilities, ...cash };
  },

  create(spec) {
    const { spot, rate, dividend, volatility, correlation } = spec;
    const spots = asList(spot);
    const assets = spots.length;
    const dividends = forEachOf(dividend, assets, "dividend");
    const volatilities = forEachOf(volatility, assets, "volatility");
    const factor = assets > 1 || correlation !== undefined ? new Table(lowerFactor(correlation, assets)) : undefined;

    function logMean(asset: number, from: number, to: number): number {
      const variance = square(rootMeanSquare(volatilities[asset], from, to));
      return (average(rate, from, to) - average(dividends[asset], from, to) - variance / 2) * (to - from);
    }

    const model: Model = {
      spots,
      proportional: true,
      deterministic: volatilities.every(isZero),
      discount: (time) => discountFactor(rate, time),
      prepaidForward: (asset, time) => spots[asset] * discountFactor(dividends[asset], time),
      logReturn: (asset, time) => ({
        mean: logMean(asset, 0, time),
        variance: square(rootMeanSquare(volatilities[asset], 0, time)) * time,
      }),
      scheme(request) {
        // A bridge is exact only while every coefficient is constant, and a step's correlation while the volatilities are.
        const fixedInSteps = request.continuous
          ? [rate, ...dividends, ...volatilities]
          : assets > 1
            ? volatilities
            : [];
        const times = timeGrid(withKnots(request, knotsOf(fixedInSteps)));
        const steps = times.length;
        const means = spots.map((_, asset) => new Table(overSteps(times, (from, to) => logMean(asset, from, to))));
        const deviations = volatilities.map(
          (curve) => new Table(overSteps(times, (from, to) => rootMeanSquare(curve, from, to) * Math.sqrt(to - from))),
        );
        const deflators = knownDeflators(rate, times);
        return {
          layout: { times, factors: assets, normals: 0, uniforms: 0 },
          biased: false,
          cost: steps * assets * (1 + (assets - 1) / 8),
          simulate(kernel, draws) {
            const { count } = draws;
            const normals = factor ? correlate(kernel, draws, factor, assets, steps) : draws.brownian;
            const states = spots.map((_, asset) => {
              const logs = allocateRows(kernel, steps + 1);
              const [mean, deviation] = [means[asset].address(kernel), deviations[asset].address(kernel)];
              kernel.wasm.walkRows(rowAt(normals, asset), assets, logs, steps, count, mean, deviation);
              return logs;
            });
            const variances = (asset: number): Address =>
              constantRows(kernel, deviations[asset].data.map(square), count);
            return new Paths(kernel, { count, steps, spots, scale: "log", states, variances, deflators });
          },
        };
      },
    };
    return spec.dividends ? withDividends(model, cashDividendsOf(spec)) : model;
  },
};
