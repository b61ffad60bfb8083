// The plan of the paths: a model on a time grid. Trades share it, so it is built once on each thread that needs it.
import { scheduleKey } from "../models/grid.js";
import type { Model, PathRequest, Scheme } from "../models/model.js";
import { type ModelSpec, parseModel } from "../models/models.js";

/** Models and plans that a thread builds before it drops those that it has not used since it last did so. */
const GENERATION_SIZE = 192;

export interface PathPlan {
  scheme: Scheme;
  /** The same for plans of one model whose paths are the same. */
  key: string;
}

interface BuiltModel {
  model: Model;
  plans: Map<string, PathPlan>;
}

// By spec object, so that what a job built is freed with the job. A book may hold a million models.
let young = /* @__PURE__ */ new WeakMap<ModelSpec, BuiltModel>();
let old = young;
let youngSize = 0;

function makeRoom(): void {
  if (++youngSize > GENERATION_SIZE) [old, young, youngSize] = [young, new WeakMap(), 1];
}

function keep(spec: ModelSpec, model: Model): BuiltModel {
  const entry = { model, plans: new Map() };
  makeRoom();
  young.set(spec, entry);
  return entry;
}

function builtModel(spec: ModelSpec): BuiltModel {
  return young.get(spec) ?? keep(spec, (old.get(spec) ?? parseModel(spec)).model);
}

/** Checks a model, and returns its spec with the defaults filled in. */
export function checkModel(input: unknown): ModelSpec {
  const { spec, model } = parseModel(input);
  keep(spec, model);
  return spec;
}

/** The model of a spec. It is built again only for another spec object, or after many other models. */
export function modelOf(spec: ModelSpec): Model {
  return builtModel(spec).model;
}

export function planPaths(spec: ModelSpec, request: PathRequest): PathPlan {
  const { model, plans } = builtModel(spec);
  const asked = JSON.stringify({ ...request, dates: scheduleKey(request.dates) });
  const known = plans.get(asked);
  if (known) return known;

  const scheme = model.scheme(request);
  const key = `${request.continuous && scheme.biased} ${scheduleKey(scheme.layout.times)}`;
  const plan: PathPlan = { scheme, key };
  plans.set(asked, plan);
  makeRoom();
  return plan;
}
