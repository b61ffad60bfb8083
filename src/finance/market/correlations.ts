// Correlations by the names of underlyings and currencies.
import { invalid, show, WasmonteError } from "../../errors.js";
import { real } from "../../validation/fields.js";
import { parseValue } from "../../validation/parse.js";
import type { MarketData } from "./market.js";

const coefficientField = real({ min: -1, max: 1 });

function pairKey(a: unknown, b: unknown): string {
  return JSON.stringify([a, b].sort());
}

/** A market's `correlations`. A bad entry fails only those who may be using it. */
export class Correlations {
  private readonly entries: readonly unknown[];
  private readonly byPair = new Map<string, number[]>();
  /** The entries that are malformed or have a name that the market lacks, with their known names. */
  private readonly strays: { index: number; known: unknown[] }[] = [];

  constructor(market: MarketData) {
    this.entries = market.given.correlations ?? [];
    const isKnown = (name: unknown): boolean =>
      typeof name === "string" && (market.has("underlyings", name) || market.has("fx", name));
    for (const [index, entry] of this.entries.entries()) {
      const names = Array.isArray(entry) ? entry.slice(0, 2) : [];
      const known = names.filter(isKnown);
      const key = pairKey(known[0], known[1]);
      if (known.length === 2) this.byPair.set(key, [...(this.byPair.get(key) ?? []), index]);
      else if (!names.includes(market.currency)) this.strays.push({ index, known });
    }
  }

  /** The correlation of two names, with the path of the number where one is given. */
  between(a: string, b: string): { value: number; path?: string } {
    if (a === b) return { value: 1 };
    const indexes = this.byPair.get(pairKey(a, b));
    if (!indexes) {
      // A misspelt name must not turn a correlation into 0.
      const stray = this.strays.find(({ known }) => known.every((name) => name === a || name === b));
      if (!stray) return { value: 0 };
      const expected = `two names of the market's underlyings or fx and a number (none is given for ${show(a)} and ${show(b)})`;
      throw invalid(`market.correlations[${stray.index}]`, this.entries[stray.index], expected);
    }
    const [first, ...others] = indexes.map((index) => {
      const path = `market.correlations[${index}][2]`;
      return { value: parseValue(coefficientField, (this.entries[index] as unknown[])[2], path), path };
    });
    const other = others.find(({ value }) => value !== first.value);
    if (!other) return first;
    const message = `${other.path} is ${other.value}, but ${first.path} gives ${first.value} for ${show(a)} and ${show(b)}. Keep one.`;
    throw new WasmonteError("invalid-argument", message, { field: other.path });
  }
}
