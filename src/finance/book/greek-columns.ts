import type { TradeResult } from "../pricing/results.js";

export interface Measured {
  value: number;
  stdError: number;
}

/** A trade's Greeks, one number each: `delta`, or `delta[0]` and `delta[1]` for two assets. */
export function flatGreeks(trade: TradeResult): Map<string, Measured> {
  const flat = new Map<string, Measured>();
  function add(name: string, value: unknown, stdError: unknown): void {
    if (typeof value === "number") flat.set(name, { value, stdError: stdError as number });
    else Array.from(value as ArrayLike<unknown>, (x, i) => add(`${name}[${i}]`, x, (stdError as unknown[])[i]));
  }
  const { greeks = {} } = trade as { greeks?: Record<string, Record<keyof Measured, unknown>> };
  for (const [name, { value, stdError }] of Object.entries(greeks)) add(name, value, stdError);
  return flat;
}

/** Every Greek that any trade has, with the members of one Greek side by side. */
export function greekNames(trades: readonly TradeResult[]): string[] {
  const families = new Map<string, Set<string>>();
  for (const trade of trades) {
    for (const name of flatGreeks(trade).keys()) {
      const family = name.split("[")[0];
      families.set(family, (families.get(family) ?? new Set<string>()).add(name));
    }
  }
  return [...families.values()].flatMap((members) => [...members]);
}
