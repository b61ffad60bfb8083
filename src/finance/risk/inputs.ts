// The numbers of a model or a market that a sensitivity can be taken by.
import { isRecord } from "../../validation/fields.js";

/** The way to a number through objects and lists. */
export type InputPath = readonly (string | number)[];

export interface InputNumber {
  path: InputPath;
  /** The path as a user writes it, such as `"model.rate.values[2]"`. */
  key: string;
  value: number;
}

/** Fields that hold times, strikes, counts or history. */
const NOT_INPUTS = /* @__PURE__ */ new Set(["time", "times", "tenors", "strikes", "spots", "factors", "fixings"]);

function keyStep(step: string | number): string {
  if (typeof step === "number") return `[${step}]`;
  return /^[^.[\]"]+$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}

export function keyOf(root: string, path: InputPath): string {
  return root + path.map(keyStep).join("");
}

/** Whether `key` is `prefix`, or a part of it. */
export function isUnder(key: string, prefix: string): boolean {
  return key.startsWith(prefix) && (key.length === prefix.length || ".[".includes(key[prefix.length]));
}

/** The field of a model, or of one of a joint model's assets, that a number is in. */
export function fieldName(path: InputPath): string {
  return path[path[0] === "assets" ? 2 : 0] as string;
}

function isMatrixEntry(path: InputPath): boolean {
  return path.length === 3 && path[0] === "correlation";
}

/** The inputs of `data`, in the order of its fields. A correlation matrix has one for each pair, above the diagonal. */
export function inputsOf(data: unknown, root: string): InputNumber[] {
  const inputs: InputNumber[] = [];
  function visit(value: unknown, path: InputPath, key: string): void {
    if (typeof value === "number") {
      if (!isMatrixEntry(path) || path[1] < path[2]) inputs.push({ path, key, value });
    } else if (Array.isArray(value)) {
      value.forEach((item, index) => visit(item, [...path, index], key + keyStep(index)));
    } else if (isRecord(value)) {
      // The user's own parameters may have any names.
      const names = Object.keys(value).filter((name) => path.at(-1) === "parameters" || !NOT_INPUTS.has(name));
      for (const name of names) visit(value[name], [...path, name], key + keyStep(name));
    }
  }
  visit(data, [], root);
  return inputs;
}

function replaced(data: unknown, [step, ...rest]: InputPath, value: number): unknown {
  if (step === undefined) return value;
  const copy = (Array.isArray(data) ? [...data] : { ...(data as object) }) as Record<string | number, unknown>;
  copy[step] = replaced(copy[step], rest, value);
  return copy;
}

/** A copy of `data` with another value at `path`. It shares every other part with `data`. */
export function withInput<Data>(data: Data, path: InputPath, value: number): Data {
  const copy = replaced(data, path, value);
  return (isMatrixEntry(path) ? replaced(copy, [path[0], path[2], path[1]], value) : copy) as Data;
}
