// Fields of a model with several assets, or several rates.
import { invalid, WasmonteError } from "../../errors.js";
import { correlationFactor, type Matrix, matrixField } from "../../samplers/multivariate/factor.js";
import { either, type Field, field, listOf, real } from "../../validation/fields.js";

/** The most assets, or forward rates, in one model. */
export const MAX_ASSETS = 120;

/** One value for all, or a list with one for each. */
export type PerAsset<T> = T | readonly T[];

/** One `item` for all assets, or a list of them. */
export function perAssetField<T>(item: Field<T>): Field<PerAsset<T>> {
  const list = listOf(item, MAX_ASSETS);
  const expected = `a list of up to ${MAX_ASSETS} of those`;
  return either(item, field<readonly T[]>({ ...list.info, expected }, list.accepts));
}

function isList<T>(value: PerAsset<T>): value is readonly T[] {
  return Array.isArray(value);
}

/** The list, or the one value as a list. */
export function asList<T>(value: PerAsset<T>): readonly T[] {
  return isList(value) ? value : [value];
}

/** A list of `count` values. `each` is what a message calls the thing that has one. */
export function forEachOf<T>(value: PerAsset<T>, count: number, name: string, each = "spot"): readonly T[] {
  if (!isList(value)) return new Array<T>(count).fill(value);
  if (value.length === count) return value;
  throw invalid(`model.${name}`, value, `one value, or a list of ${count}: one for each ${each}`);
}

/** The value with `change` applied to each asset's. */
export function mapAssets<T>(value: PerAsset<T>, change: (value: T) => T): PerAsset<T> {
  return isList(value) ? value.map(change) : change(value);
}

/** The value with only that of `asset` changed, out of `count`. */
export function changeAsset<T>(value: PerAsset<T>, count: number, asset: number, change: (value: T) => T): PerAsset<T> {
  if (count === 1) return mapAssets(value, change);
  return forEachOf(value, count, "").map((each, i) => (i === asset ? change(each) : each));
}

/** One correlation for every pair, or a matrix. */
export const correlationField = either(real({ min: -1, max: 1 }), matrixField);

/** The matrix that a `correlation` stands for: a number is that of every pair. */
export function correlationMatrix(correlation: number | Matrix | undefined, size: number): Matrix {
  const field = "model.correlation";
  const expected = `a number from -1 to 1, or a matrix of ${size} rows`;
  if (correlation === undefined && size > 1) {
    throw new WasmonteError("invalid-argument", `${field} is missing: it must be ${expected}.`, { field });
  }
  if (typeof correlation === "object") {
    if (correlation.length !== size) throw invalid(field, correlation, expected, "invalid-matrix");
    return correlation;
  }
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? 1 : correlation!)));
}

/** The lower triangular factor of a model's `correlation`, row after row. */
export function lowerFactor(correlation: number | Matrix | undefined, size: number): Float64Array {
  return correlationFactor(correlationMatrix(correlation, size), "model.correlation");
}
