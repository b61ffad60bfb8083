import type { Greek, Sensitivity, TradeResult } from "../pricing/results.js";

/** A trade's Greeks, one number each: `delta`, or `delta[0]` and `delta[1]` for two assets. */
export function flatGreeks({ greeks = {} }: { greeks?: Record<string, Greek> }): Map<string, Sensitivity> {
  const flat = new Map<string, Sensitivity>();
  for (const [name, greek] of Object.entries(greeks)) {
    if (typeof greek.value === "number") flat.set(name, greek as Sensitivity);
    else
      greek.value.forEach((value, i) =>
        flat.set(`${name}[${i}]`, { value, stdError: (greek.stdError as number[])[i] }),
      );
  }
  return flat;
}

const BIASES = ["upperBound", "stepBias"] as const;

type BiasName = (typeof BIASES)[number];

/** Every Greek that any trade has, with the members of one Greek side by side; and the biases, if any was measured. */
export function figureNames(trades: Iterable<TradeResult>): { greeks: string[]; biases: readonly BiasName[] } {
  let measured = false;
  const families = new Map<string, Set<string>>();
  for (const trade of trades) {
    measured ||= !trade.error && (trade.upperBound ?? trade.stepBias) !== undefined;
    for (const [greek, { value }] of Object.entries((!trade.error && trade.greeks) || {})) {
      const names = families.get(greek) ?? families.set(greek, new Set()).get(greek)!;
      if (typeof value === "number") names.add(greek);
      else value.forEach((_, i) => names.add(`${greek}[${i}]`));
    }
  }
  return { greeks: [...families.values()].flatMap((names) => [...names]), biases: measured ? BIASES : [] };
}
