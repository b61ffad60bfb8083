// Places in the kernel's memory. Arithmetic on an address gives a plain number, which no kernel takes for one, so these
// helpers are the only way from one address to another.

declare const IS_ADDRESS: unique symbol;

/** A byte offset in the kernel's memory. */
export type Address = number & { readonly [IS_ADDRESS]: true };

/** What a kernel takes for an array that is absent. */
export const NO_ADDRESS = 0 as Address;

export const DOUBLE_BYTES = 8;
export const WORD_BYTES = 4;

export function bytesOf(doubles: number): number {
  return DOUBLE_BYTES * doubles;
}

export function byteAt(base: Address, offset: number): Address {
  return (base + offset) as Address;
}

export function doubleAt(array: Address, index: number): Address {
  return (array + DOUBLE_BYTES * index) as Address;
}

export function wordAt(array: Address, index: number): Address {
  return (array + WORD_BYTES * index) as Address;
}

/** The index in `Kernel.f64`, for a loop that cannot afford a call for each value. */
export function doubleIndex(address: Address): number {
  return address >> 3;
}

/** The index in `Kernel.i32`. */
export function wordIndex(address: Address): number {
  return address >> 2;
}
