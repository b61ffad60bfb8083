// Parameters that are arrays, with one entry for each draw.
import { invalid } from "../../../errors.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { isRecord } from "../../../validation/fields.js";
import { fieldOf, type OptionsSchema, parseOptions, parseValue } from "../../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../../core/sampler.js";
import { specOf } from "./distribution.js";

/** A distribution's options, where the named ones may be arrays of the same length, with one entry for each draw. */
export type PerDraw<Options, Name extends keyof Options> = {
  [Key in keyof Options]: Key extends Name ? number | readonly number[] | Float64Array : Options[Key];
};

/** Turns blocks of the parameters, in the order of their names, into draws that replace the first. `spec` has the other fields. */
export type DrawEach = (kernel: Kernel, stream: Address, parameters: Address[], count: number, spec: object) => void;

type Column = number | Float64Array;

function isList(value: unknown): value is ArrayLike<number> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** The least and the greatest entry, or NaN if one is no number. Validating each entry would cost as much as a draw. */
function extremesOf(list: ArrayLike<unknown>): number[] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < list.length; i++) {
    const x = list[i];
    if (typeof x !== "number" || Number.isNaN(x)) return [NaN];
    if (x < least) least = x;
    if (x > greatest) greatest = x;
  }
  return [least, greatest];
}

class PerDrawSampler extends ScalarSampler {
  constructor(
    private readonly spec: SamplerSpec,
    private readonly columns: [name: string, values: Column][],
    private readonly drawEach: DrawEach,
    override readonly drawCount: number,
  ) {
    super();
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number, first: number): void {
    const blocks = this.columns.map(([, values], i) => {
      const block = i === 0 ? out : kernel.allocate(count);
      if (typeof values === "number") kernel.view(block, count).fill(values);
      else kernel.view(block, count).set(values.subarray(first, first + count));
      return block;
    });
    this.drawEach(kernel, stream, blocks, count, this.spec);
  }

  toJSON(): SamplerSpec {
    const columns = this.columns.map(([name, values]) => [
      name,
      typeof values === "number" ? values : Array.from(values),
    ]);
    return { ...this.spec, ...Object.fromEntries(columns) };
  }
}

/** The sampler for options in which one of `names` is an array, or undefined if none is. */
export function perDraw(
  type: string,
  schema: OptionsSchema,
  options: unknown,
  names: string[],
  drawEach: DrawEach,
  invertEach?: DrawEach,
): Sampler | undefined {
  if (!isRecord(options)) return undefined;
  const lists = new Map<string, Float64Array>();
  let length: number | undefined;
  for (const name of names) {
    const list = options[name];
    if (!isList(list)) continue;
    if (list.length === 0) throw invalid(`${type}.${name}`, list, "a number, or a list of at least one");
    if (list.length !== (length ??= list.length)) {
      throw invalid(`${type}.${name}.length`, list.length, `${length}, the length of the other array`);
    }
    const field = fieldOf(schema.entries[name]);
    if (field.info.kinds.includes("integer") || !extremesOf(list).every(field.accepts)) {
      for (let i = 0; i < length; i++) if (!field.accepts(list[i])) parseValue(field, list[i], `${type}.${name}[${i}]`);
    }
    lists.set(name, new Float64Array(list));
  }
  if (length === undefined) return undefined;
  const firsts = Object.fromEntries([...lists].map(([name, list]) => [name, list[0]]));
  const parameters = parseOptions(schema, { ...options, ...firsts }, type);
  const method = parameters.method === "inversion" ? invertEach : drawEach;
  if (!method) throw invalid(`${type}.method`, "inversion", '"auto" when a parameter is an array');
  const columns = names.map((name): [string, Column] => [name, lists.get(name) ?? (parameters[name] as number)]);
  return new PerDrawSampler(specOf(type, parameters), columns, method, length);
}
