// What a distribution's own file supplies. `createDistribution` adds the checks, the ends of the support and the public shape.
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { clamp } from "../../../numerics/basic.js";
import { fromLower, type Tails } from "../../../numerics/tails.js";

/** An interval that includes its finite ends. */
export type Bounds = readonly [min: number, max: number];

export const WHOLE_LINE: Bounds = [-Infinity, Infinity];
export const HALF_LINE: Bounds = [0, Infinity];

/** Writes `count` draws at `out`. */
export type Draw = (kernel: Kernel, stream: Address, out: Address, count: number) => void;
/** Changes each value of a block. */
export type InPlace = (kernel: Kernel, block: Address, count: number) => void;
/** Writes the quantiles of `count` uniforms. `out` may be `uniforms`. */
export type Invert = (kernel: Kernel, uniforms: Address, out: Address, count: number) => void;

export interface MeanAndVariance {
  mean: number;
  variance: number;
}

/** The masses from `first` on, up to a factor. */
export interface Listing {
  first: number;
  masses: ArrayLike<number>;
}

export interface Probabilities {
  support: Bounds;
  /** Set for a distribution on the whole numbers, which are then the only arguments that its functions get. */
  discrete?: boolean;
  /** For a finite x in the support. */
  logPdf(x: number): number;
  /** Given where the exponential of `logPdf` would spoil a round number. */
  pdf?(x: number): number;
  /** For an x in the support at which neither tail is empty. */
  tails(x: number): Tails;
}

export interface Definition extends Probabilities {
  /** The least x with these tails, which are both positive. The smaller one has the digits. */
  quantile(level: Tails): number;
  moments(): MeanAndVariance;
  /** Sets up inversion in bulk, of the whole distribution or of its part within some bounds. */
  inversion(bounds?: Bounds): Invert;
  /** Left out where inversion is the best way to draw. */
  draw?: Draw;
  /** The masses of a discrete distribution within some bounds, or undefined if any beyond `limit` from its mode is not negligible. */
  listing?(bounds: Bounds, limit: number): Listing | undefined;
}

/** `{ ...base, ...added }`. In Node 20, a literal that adds fields after a leading spread takes 1.4 µs, and this 0.08. */
export function extend<Base extends Probabilities, Added extends Partial<Definition>>(
  base: Base,
  added: Added,
): Base & Added {
  return Object.assign({}, base, added);
}

/** The tails at any x. */
export function tailsAt(definition: Probabilities, x: number): Tails {
  const [min, max] = definition.support;
  if (x >= max) return fromLower(1);
  if (definition.discrete) return x < min ? fromLower(0) : definition.tails(Math.floor(x));
  return x <= min ? fromLower(0) : definition.tails(x);
}

export function inSupport({ support, discrete }: Probabilities, x: number): boolean {
  return x >= support[0] && x <= support[1] && (discrete ? Number.isInteger(x) : Number.isFinite(x));
}

/** The log-density at any x. */
export function logPdfAt(definition: Probabilities, x: number): number {
  return inSupport(definition, x) ? definition.logPdf(x) : -Infinity;
}

/** The quantile of any level. */
export function quantileAt(definition: Definition, level: Tails): number {
  if (level.lower <= 0) return definition.support[0];
  return level.upper <= 0 ? definition.support[1] : clamp(definition.quantile(level), definition.support);
}

/** The probability between two points, from whichever of their tails cancel less. */
export function massBetween(from: Tails, to: Tails): number {
  return Math.max(0, from.lower > 0.5 ? from.upper - to.upper : to.lower - from.lower);
}

/** A function that makes its value at the first call, and keeps it. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
