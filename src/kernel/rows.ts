// Samples are simulated side by side. A row holds one quantity for each sample of a block, and a matrix is consecutive rows.
import { LANES, ROW_BYTES } from "../generated/kernel-layouts.js";
import { type Address, byteAt, DOUBLE_BYTES } from "./address.js";
import type { Kernel } from "./kernel.js";

export { LANES, ROW_BYTES };

export function allocateRows(kernel: Kernel, rows = 1): Address {
  return kernel.allocateBytes(rows * ROW_BYTES);
}

/** A new matrix with `value` in every lane. */
export function filledRows(kernel: Kernel, rows: number, value: number): Address {
  return kernel.filled((rows * ROW_BYTES) / DOUBLE_BYTES, value);
}

export function rowAt(matrix: Address, row: number): Address {
  return byteAt(matrix, row * ROW_BYTES);
}
