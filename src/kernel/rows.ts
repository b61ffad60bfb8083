// Samples are simulated side by side. A row holds one quantity for each sample of a block, and a matrix is rows in a row.
import type { Address, Kernel } from "./kernel.js";

/** The most samples in a block. */
export const LANES = 256;
/** From one row to the next, as in `assembly/kernel/rows.ts`. The spare cache line keeps rows out of each other's cache sets. */
export const ROW_BYTES = 8 * LANES + 64;

export function allocateRows(kernel: Kernel, rows = 1): Address {
  return kernel.allocate((rows * ROW_BYTES) / 8);
}

export function rowAt(matrix: Address, row: number): Address {
  return matrix + row * ROW_BYTES;
}
