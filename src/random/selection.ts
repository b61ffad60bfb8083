// Shuffling, and choosing from lists and from sequences of unknown length.
import * as v from "valibot";
import { invalid } from "../errors.js";
import { BLOCK } from "../kernel/blocks.js";
import { exp, expm1, log, log1p } from "../numerics/elementary.js";
import { flag, type Numbers, whole } from "../validation/fields.js";
import { numbers } from "../validation/numbers.js";
import { parseOptions, parseValue } from "../validation/parse.js";
import { drawBelow, drawManyBelow } from "./integers.js";
import { type Rng, streamOf } from "./rng.js";
import { weightedIndexes } from "./weighted-choice.js";

/** The most items that are returned in an ordinary array. */
const sizeField = /* @__PURE__ */ whole({ min: 0, max: 1 << 24 });

const choiceSchema = v.strictObject({
  /** How many items to choose, up to 2^24. */
  size: v.optional(sizeField),
  /** Whether an item can be chosen again. Default: true. */
  replace: v.optional(flag(), true),
  /** A number from 0 to 1e300 for each item, in proportion to which it is chosen. Default: all equal. */
  weights: v.optional(numbers()),
});

const ONE_ITEM: v.InferOutput<typeof choiceSchema> = { replace: true };

const reservoirSchema = v.strictObject({
  /** How many items to keep, up to 2^24. */
  size: sizeField,
});

/** How many items `choice` takes, and how. */
export type ChoiceOptions = v.InferInput<typeof choiceSchema> & { size: number };
/** How many items `reservoir` keeps. */
export type ReservoirOptions = v.InferInput<typeof reservoirSchema>;

function checkList(items: unknown): void {
  if (!Array.isArray(items) && !(ArrayBuffer.isView(items) && "length" in items)) {
    throw invalid("items", items, "an array or a typed array");
  }
}

/** The first `steps` steps of the shuffle of Fisher and Yates (1938): step i swaps place i with one from i on. */
function forEachSwap(rng: Rng, length: number, steps: number, swap: (place: number, other: number) => void): void {
  for (let first = 0; first < steps; first += BLOCK) {
    const offsets = drawManyBelow(rng, Math.min(BLOCK, steps - first), 0, length - first, 1);
    for (let i = 0; i < offsets.length; i++) swap(first + i, first + i + offsets[i]);
  }
}

/** Puts an array or typed array in random order, in place, and returns it. Every order is equally likely. */
export function shuffle<List extends { length: number; [index: number]: unknown }>(rng: Rng, items: List): List {
  checkList(items);
  if (Array.isArray(items) && Object.isFrozen(items))
    throw invalid("items", items, "a list that is not frozen, such as a copy");
  streamOf(rng);
  forEachSwap(rng, items.length, items.length - 1, (place, other) => {
    const item = items[other];
    items[other] = items[place];
    items[place] = item;
  });
  return items;
}

/** One item of an array or typed array: each equally likely, or in proportion to its weight. */
export function choice<Item>(rng: Rng, items: ArrayLike<Item>, options?: { weights: Numbers; size?: undefined }): Item;
/**
 * Several items, in the order drawn. Without replacement, each comes from those that are left. Without `weights`, the
 * time and memory grow with `size`, and not with the length of the list.
 */
export function choice<Item>(rng: Rng, items: ArrayLike<Item>, options: ChoiceOptions): Item[];
export function choice<Item>(rng: Rng, items: ArrayLike<Item>, options?: Partial<ChoiceOptions>): Item | Item[] {
  checkList(items);
  const { length } = items;
  const { size: given, replace, weights } = options === undefined ? ONE_ITEM : parseOptions(choiceSchema, options);
  if (length === 0 && given !== 0) throw invalid("items", items, "a list with at least one item");
  if (weights) {
    const chosen = Array.from(weightedIndexes(rng, weights, length, given ?? 1, replace), (index) => items[index]);
    return given === undefined ? chosen[0] : chosen;
  }
  if (options === undefined) return items[drawBelow(rng, length)];
  const size = parseValue(sizeField, given, "size");
  if (replace) return Array.from(drawManyBelow(rng, size, 0, length, 0), (index) => items[index]);
  if (size > length) throw invalid("size", size, `at most ${length}, the number of items, when replace is false`);

  // A shuffle of the indexes that remembers only those it has moved.
  const moved = new Map<number, number>();
  const chosen: Item[] = [];
  forEachSwap(rng, length, size, (place, other) => {
    chosen.push(items[moved.get(other) ?? other]);
    moved.set(other, moved.get(place) ?? place);
    moved.delete(place);
  });
  return chosen;
}

/**
 * `size` items of a sequence, or all if it has fewer, in one pass and in random order. Every subset is equally likely.
 * This is Algorithm L of Li (1994), which draws only for the items that it keeps.
 */
export function reservoir<Item>(rng: Rng, items: Iterable<Item>, options: ReservoirOptions): Item[] {
  if (typeof items?.[Symbol.iterator] !== "function") throw invalid("items", items, "an iterable");
  const { size } = parseOptions(reservoirSchema, options);
  streamOf(rng);
  const kept: Item[] = [];
  if (size === 0) return kept;
  // Were each item given a uniform key, this would be the logarithm of the largest key among those kept.
  let logThreshold = 0;
  let toSkip = 0;
  for (const item of items) {
    if (toSkip-- > 0) continue;
    kept[kept.length < size ? kept.length : drawBelow(rng, size)] = item;
    if (kept.length < size) continue;
    logThreshold += log(rng.next()) / size;
    toSkip = Math.floor(log(rng.next()) / logOfComplement(logThreshold));
  }
  return shuffle(rng, kept);
}

/** log(1 − e^x) for negative x, accurate at both ends (Mächler 2012). */
function logOfComplement(x: number): number {
  return x > -Math.LN2 ? log(-expm1(x)) : log1p(-exp(x));
}
