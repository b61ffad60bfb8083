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
export function greekNames(trades: Iterable<TradeResult>): string[] {
  const families = new Map<string, Set<string>>();
  for (const trade of trades) {
    for (const [greek, { value }] of Object.entries((!trade.error && trade.greeks) || {})) {
      const names = families.get(greek) ?? families.set(greek, new Set()).get(greek)!;
      if (typeof value === "number") names.add(greek);
      else value.forEach((_, i) => names.add(`${greek}[${i}]`));
    }
  }
  return [...families.values()].flatMap((names) => [...names]);
}
