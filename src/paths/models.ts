import { lookUpType, parseOptions, type SpecOf } from "../validation/parse.js";
import type { Model, ModelType } from "./model.js";
import { bates } from "./models/bates.js";
import { blackScholes } from "./models/black-scholes.js";
import { cev } from "./models/cev.js";
import { cir } from "./models/cir.js";
import { displacedDiffusion } from "./models/displaced-diffusion.js";
import { heston } from "./models/heston.js";
import { hullWhite } from "./models/hull-white.js";
import { liborMarket } from "./models/libor-market.js";
import { localVolatility } from "./models/local-volatility.js";
import { merton } from "./models/merton.js";
import { ornsteinUhlenbeck } from "./models/ornstein-uhlenbeck.js";
import { sde } from "./models/sde.js";
import { varianceGamma } from "./models/variance-gamma.js";
import { vasicek } from "./models/vasicek.js";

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

/** Checks a spec. Gives it back with its defaults and its fields in one order, so that equal models have equal JSON. */
export function parseModel(input: unknown): { spec: ModelSpec; model: Model } {
  const { type, entry, fields } = lookUpType<ModelType>(MODELS, input, "model");
  const parsed = parseOptions(entry.schema, fields, "model");
  return { spec: { type, ...parsed } as ModelSpec, model: entry.create(parsed) };
}
