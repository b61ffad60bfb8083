// Which sensitivities a trade has. Its model's numbers may be copies of a market's, or be worked out from several.
import { WasmonteError } from "../../errors.js";
import { marketPathOf, type MarketModel } from "../models/from-market.js";
import type { ModelSpec } from "../models/models.js";
import { type InputNumber, inputsOf, isUnder } from "./inputs.js";

const MOST_SENSITIVITIES = 100_000;

/** What is asked of the trades on one model, as plain data that they share. */
export interface SensitivityRequest extends Partial<Pick<MarketModel, "sources" | "derived">> {
  /** Of the keys that are wanted. Default: all. */
  prefixes?: readonly string[];
}

/** One number of the model, with the place of each key that it goes into, and its derivative by that key's number. */
export interface LinkedInput extends InputNumber {
  links: [place: number, slope: number][];
}

export interface SensitivityKeys {
  keys: string[];
  inputs: LinkedInput[];
}

function listKeys(spec: ModelSpec, { prefixes, sources, derived }: SensitivityRequest): SensitivityKeys {
  const places = new Map<string, number>();
  function sourcesOf(key: string): readonly (readonly [string, number])[] {
    const source = sources ? marketPathOf(sources, key) : key;
    return derived?.[key] ?? (source === undefined ? [] : [[source, 1]]);
  }
  const inputs = inputsOf(spec, "model").flatMap(({ key, path, value }): LinkedInput[] => {
    const wanted = sourcesOf(key).filter(([source]) => prefixes?.some((prefix) => isUnder(source, prefix)) ?? true);
    const links = wanted.map(([source, slope]): [number, number] => [
      places.get(source) ?? places.set(source, places.size).size - 1,
      slope,
    ]);
    return links.length > 0 ? [{ key, path, value, links }] : [];
  });
  if (places.size <= MOST_SENSITIVITIES) return { keys: [...places.keys()], inputs };
  const message = `The trade has ${places.size} sensitivities, and the limit is ${MOST_SENSITIVITIES}. Ask for fewer, with a list of their paths such as ["model.spot"].`;
  throw new WasmonteError("limit-exceeded", message, { field: "sensitivities" });
}

/** A request keeps the keys of its latest few models. Without a market, one request serves every model of a book. */
const known = /* @__PURE__ */ new WeakMap<SensitivityRequest, Map<ModelSpec, SensitivityKeys>>();
const KEPT_MODELS = 256;

export function sensitivityKeys(spec: ModelSpec, request: SensitivityRequest): SensitivityKeys {
  const bySpec = known.get(request) ?? known.set(request, new Map()).get(request)!;
  if (!bySpec.has(spec) && bySpec.size === KEPT_MODELS) bySpec.clear();
  return bySpec.get(spec) ?? bySpec.set(spec, listKeys(spec, request)).get(spec)!;
}
