// A trade in reverse mode: one backward sweep, through its payoff and then through its model's steps.
import { randomDraws } from "../../engine/blocks.js";
import { type Address, withKernel } from "../../kernel/kernel.js";
import { createRng } from "../../random/create-rng.js";
import type { Rng } from "../../random/rng.js";
import { PathAdjoints } from "../models/path-adjoints.js";
import type { Paths } from "../models/paths.js";
import type { SchemeAdjoint } from "./adjoints/adjoint.js";
import { schemeAdjointOf } from "./adjoints/table.js";
import type { Position, Valued } from "./greek.js";
import type { Sink } from "./sinks.js";

export interface Reverse {
  scheme: SchemeAdjoint;
  /** Whether the payoff has a jump, which is smoothed. */
  smoothed: boolean;
  /** `weights` multiply each path's derivatives. */
  sweep(block: Valued, sink: Sink, weights?: Address): void;
}

function planReverse({ spec, times, payoff, layout, simulate }: Position): Reverse | undefined {
  const scheme = payoff.adjoint && times.length > 0 && schemeAdjointOf({ spec, times });
  if (!scheme) return undefined;
  const own = withKernel((kernel) => {
    let pilot: Paths | undefined;
    // Any fixed paths will do, and with them the terms alone decide the smoothing.
    const rng = (): Rng => createRng({ generator: "xoshiro256++", seed: "smoothing" });
    return payoff.adjoint!(() => (pilot ??= simulate(kernel, randomDraws(kernel, layout, rng()))));
  });
  if (!own) return undefined;
  return {
    scheme,
    smoothed: own.smoothed,
    sweep({ paths, draws, uniforms, values }, sink, weights) {
      const adjoints = new PathAdjoints(paths, (...bond) => scheme.bond(...bond, sink), weights);
      own.sweep(adjoints, uniforms, values);
      scheme.sweep(adjoints, draws, sink);
    },
  };
}

const known = /* @__PURE__ */ new WeakMap<Position, Reverse | undefined>();

/** Nothing, unless both the payoff and the model have an adjoint. */
export function reverseOf(position: Position): Reverse | undefined {
  if (!known.has(position)) known.set(position, planReverse(position));
  return known.get(position);
}

/** What `make` gives for a scheme's adjoint and a key, made once for all the trades that share that scheme. */
export function sharedByScheme<Value>(): (scheme: SchemeAdjoint, key: unknown, make: () => Value) => Value {
  const kept = new WeakMap<SchemeAdjoint, Map<unknown, Value>>();
  return (scheme, key, make) => {
    const values = kept.get(scheme) ?? kept.set(scheme, new Map()).get(scheme)!;
    return values.get(key) ?? values.set(key, make()).get(key)!;
  };
}
