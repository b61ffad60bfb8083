import { isRecord } from "../../validation/fields.js";
import { lookUpType, parseOptions, type SpecOf } from "../../validation/parse.js";
import { joint } from "./joint.js";
import type { Model, ModelType } from "./model.js";
import { bates } from "./types/bates.js";
import { blackScholes } from "./types/black-scholes.js";
import { cev } from "./types/cev.js";
import { cir } from "./types/cir.js";
import { displacedDiffusion } from "./types/displaced-diffusion.js";
import { heston } from "./types/heston.js";
import { hullWhite } from "./types/hull-white.js";
import { liborMarket } from "./types/libor-market.js";
import { localVolatility } from "./types/local-volatility.js";
import { merton } from "./types/merton.js";
import { ornsteinUhlenbeck } from "./types/ornstein-uhlenbeck.js";
import { sde } from "./types/sde.js";
import { varianceGamma } from "./types/variance-gamma.js";
import { vasicek } from "./types/vasicek.js";

/** Every model, by its `type`. */
export const MODELS = {
  "black-scholes": blackScholes,
  heston,
  merton,
  bates,
  "variance-gamma": varianceGamma,
  cev,
  "displaced-diffusion": displacedDiffusion,
  "local-volatility": localVolatility,
  "ornstein-uhlenbeck": ornsteinUhlenbeck,
  sde,
  vasicek,
  "hull-white": hullWhite,
  cir,
  "libor-market": liborMarket,
};

/** A model, by its `type` and its parameters. */
export type ModelSpec = SpecOf<typeof MODELS>;

/** The entry of a spec's type. Only a market makes the type "joint". */
export function modelTypeOf({ type }: { type: string }): ModelType {
  return (type === "joint" ? joint : MODELS[type as ModelSpec["type"]]) as unknown as ModelType;
}

/** Checks a spec. Gives it back with its defaults and its fields in one order, so that equal models have equal JSON. */
export function parseModel(input: unknown): { spec: ModelSpec; model: Model } {
  const table = isRecord(input) && input.type === "joint" ? { joint } : MODELS;
  const { type, entry, fields } = lookUpType<ModelType>(table as typeof MODELS, input, "model");
  const parsed = parseOptions(entry.schema, fields, "model");
  return { spec: { type, ...parsed } as ModelSpec, model: entry.create(parsed) };
}
