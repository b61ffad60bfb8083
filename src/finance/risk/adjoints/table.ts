// The models that have a backward sweep. Any other has its derivatives by differences.
import { asList, type PerAsset } from "../../models/assets.js";
import type { ModelSpec } from "../../models/models.js";
import { hullWhiteRate } from "../../models/types/hull-white.js";
import { vasicekRate } from "../../models/types/vasicek.js";
import type { SetUp } from "../set-up.js";
import type { SchemeAdjoint } from "./adjoint.js";
import { blackScholesStep } from "./black-scholes.js";
import { type AssetAdjoint, type AssetOf, equityAdjoint } from "./equity.js";
import { gaussianRateAdjoint } from "./gaussian-rate.js";
import { hestonStep } from "./heston.js";
import { liborAdjoint } from "./libor.js";
import { localVolatilityStep } from "./local-volatility.js";

type Fields = Record<string, unknown>;
type Asset = AssetOf<never>;

const ASSET_STEPS: Partial<Record<string, (base: SetUp, asset: Asset) => AssetAdjoint | undefined>> = {
  "black-scholes": blackScholesStep,
  "local-volatility": localVolatilityStep,
  heston: hestonStep,
};

/** One asset of a Black–Scholes model, whose fields may be lists. */
function listedAsset(index: number): Asset {
  const pick = (value: unknown): unknown => (Array.isArray(value) ? value[index] : value);
  return {
    index,
    path: [],
    in(spec) {
      const { type, spot, rate, dividend, dividends, volatility } = spec as Fields;
      const own = Array.isArray((dividends as unknown[] | undefined)?.[0]) ? pick(dividends) : dividends;
      return {
        type,
        spot: pick(spot),
        rate,
        dividend: pick(dividend),
        dividends: own,
        volatility: pick(volatility),
      } as never;
    },
  };
}

function assetsOf(spec: ModelSpec): Asset[] {
  const { type, spot, assets } = spec as Fields;
  if (type === "black-scholes") return asList(spot as PerAsset<number>).map((_, index) => listedAsset(index));
  if (type !== "joint") return [{ index: 0, path: [], in: (whole) => whole as never }];
  return (assets as unknown[]).map((_, index) => ({
    index,
    path: ["assets", index],
    in: (whole) => (whole as unknown as { assets: never[] }).assets[index],
  }));
}

function ofAssets(base: SetUp): SchemeAdjoint | undefined {
  const assets = assetsOf(base.spec);
  const steps = assets.map((asset) => ASSET_STEPS[(asset.in(base.spec) as ModelSpec).type]?.(base, asset));
  return steps.includes(undefined) ? undefined : equityAdjoint(base, assets, steps as AssetAdjoint[]);
}

const RATE_MODELS: Partial<Record<string, (base: SetUp) => SchemeAdjoint | undefined>> = {
  "hull-white": (base) => gaussianRateAdjoint(base, hullWhiteRate as never),
  vasicek: (base) => gaussianRateAdjoint(base, vasicekRate as never),
  "libor-market": liborAdjoint,
};

/** By the grid, which is an array of each scheme's own, so trades that share paths share this too. */
const known = /* @__PURE__ */ new WeakMap<readonly number[], SchemeAdjoint | undefined>();

export function schemeAdjointOf(base: SetUp): SchemeAdjoint | undefined {
  if (!known.has(base.times)) known.set(base.times, (RATE_MODELS[base.spec.type] ?? ofAssets)(base));
  return known.get(base.times);
}
