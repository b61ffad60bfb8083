// Structs and enums of `assembly/`, by the names of their fields. The build generates their layouts.
import { type Address, DOUBLE_BYTES, WORD_BYTES } from "./address.js";

export interface StructLayout {
  /** From one struct of an array to the next. */
  readonly bytes: number;
  readonly fields: { readonly [name: string]: readonly [type: "f64" | "i32" | "i64" | "address", offset: number] };
}

export type StructValues<Layout extends StructLayout> = {
  [Name in keyof Layout["fields"]]: Layout["fields"][Name][0] extends "address" ? Address : number;
};

export type SlotValues<Slots> = Record<Exclude<keyof Slots, "Length">, number>;

/** Memory seen both ways: a `Kernel`, or the contents of a table. */
export interface Memory {
  readonly f64: Float64Array;
  readonly i32: Int32Array;
}

/** Zeroed memory of JavaScript's own, whose `f64` is the data of a `Table`. */
export function tableMemory(bytes: number): Memory {
  const f64 = new Float64Array(Math.ceil(bytes / DOUBLE_BYTES));
  return { f64, i32: new Int32Array(f64.buffer) };
}

/** Writes the fields that are given, of the struct that starts `at` bytes into `memory`. An `i64` takes 0 to 2^31 − 1. */
export function writeStruct<Layout extends StructLayout>(
  { f64, i32 }: Memory,
  { fields }: Layout,
  at: number,
  values: Partial<StructValues<Layout>>,
): void {
  for (const name in values) {
    const [type, offset] = fields[name];
    const value = values[name] as number;
    if (type === "f64") f64[(at + offset) / DOUBLE_BYTES] = value;
    else i32[(at + offset) / WORD_BYTES] = value;
    if (type === "i64") i32[(at + offset) / WORD_BYTES + 1] = 0;
  }
}

/** A new struct in the scope's scratch memory. */
export function newStruct<Layout extends StructLayout>(
  kernel: Memory & { allocateBytes(bytes: number): Address },
  layout: Layout,
  values: StructValues<Layout>,
): Address {
  const address = kernel.allocateBytes(layout.bytes);
  writeStruct(kernel, layout, address, values);
  return address;
}

/** An array of structs, as the data of a `Table`. */
export function packStructs<Layout extends StructLayout>(
  layout: Layout,
  structs: readonly StructValues<Layout>[],
): Float64Array {
  const memory = tableMemory(layout.bytes * structs.length);
  structs.forEach((values, i) => writeStruct(memory, layout, i * layout.bytes, values));
  return memory.f64;
}

/** Each field's index from the struct's start, in `f64` if it is a double and otherwise in `i32`: for hot loops. */
export function indicesOf<Layout extends StructLayout>({ fields }: Layout): Record<keyof Layout["fields"], number> {
  const indices = Object.entries(fields).map(([name, [type, offset]]) => [
    name,
    offset / (type === "f64" ? DOUBLE_BYTES : WORD_BYTES),
  ]);
  return Object.fromEntries(indices);
}

/** The struct's size, in doubles. */
export function doublesIn({ bytes }: StructLayout): number {
  return bytes / DOUBLE_BYTES;
}

/** The name of an enum's value. */
export function nameOf<Name extends string>(values: Readonly<Record<Name, number>>, value: number): Name {
  return (Object.keys(values) as Name[]).find((name) => values[name] === value)!;
}

/**
 * Records of doubles, as the data of a `Table`. The enum `slots` numbers their fields and ends in `Length`: SIMD kernels
 * load a field into both lanes by its number.
 */
export function packSlots<Slots extends { readonly Length: number }>(
  slots: Slots,
  records: readonly SlotValues<Slots>[],
): Float64Array {
  const data = new Float64Array(slots.Length * records.length);
  records.forEach((record, i) => {
    for (const [name, value] of Object.entries<number>(record)) {
      data[i * slots.Length + (slots[name as keyof Slots] as number)] = value;
    }
  });
  return data;
}
